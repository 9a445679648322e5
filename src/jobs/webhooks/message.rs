//! A webhook's body and its signature.

use std::io;

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use hmac::{Hmac, KeyInit, Mac};
use jiff::Timestamp;
use serde_json::json;
use sha2::Sha256;

use crate::jobs::api_keys::random;
use crate::jobs::{Error, Job};

const SECRET_PREFIX: &str = "whsec_";

pub struct Message {
    pub headers: [(&'static str, String); 3],
    pub body: String,
}

impl Message {
    /// Signed as of now.
    pub fn about(job: &Job, secret: &str) -> Result<Self, Error> {
        let body = json!({
            "type": format!("job.{}", job.status.name()),
            "timestamp": job.finished_at,
            "data": job,
        });
        let body = body.to_string();
        let id = format!("msg_{}", job.id.simple());
        let now = Timestamp::now().as_second().to_string();
        let signature = sign(secret, &format!("{id}.{now}.{body}"))?;
        let headers = [
            ("webhook-id", id),
            ("webhook-timestamp", now),
            ("webhook-signature", signature),
        ];
        Ok(Self { headers, body })
    }
}

pub fn new_secret() -> io::Result<String> {
    Ok(format!("{SECRET_PREFIX}{}", BASE64.encode(random::<32>()?)))
}

fn sign(secret: &str, content: &str) -> io::Result<String> {
    let damaged = || io::Error::other("the tenant's webhook secret is not base64");
    let key = BASE64.decode(secret.trim_start_matches(SECRET_PREFIX));
    let mac = Hmac::<Sha256>::new_from_slice(&key.map_err(|_| damaged())?);
    let tag = mac.map_err(|_| damaged())?.chain_update(content).finalize();
    Ok(format!("v1,{}", BASE64.encode(tag.into_bytes())))
}
