//! A receiver of webhooks on loopback.

use std::net::SocketAddr;
use std::sync::{Arc, Mutex};

use axum::Router;
use axum::http::{HeaderMap, StatusCode, Uri};
use tokio::net::TcpListener;
use tokio::runtime::Runtime;

/// The flag that lets a server reach a receiver.
pub const ALLOW: &str = "--webhook-allow=127.0.0.1";

#[derive(Clone)]
pub struct Received {
    pub path: String,
    pub headers: HeaderMap,
    pub body: String,
}

pub struct Receiver {
    pub address: SocketAddr,
    received: Arc<Mutex<Vec<Received>>>,
    _runtime: Runtime,
}

impl Receiver {
    /// Answers with these statuses, and then with 204. A redirect leads to its own `/elsewhere`.
    pub fn answering(statuses: &'static [u16]) -> Self {
        let received = Arc::<Mutex<Vec<Received>>>::default();
        let record = received.clone();
        let answer = async move |uri: Uri, headers: HeaderMap, body: String| {
            let mut record = record.lock().unwrap();
            let status = *statuses.get(record.len()).unwrap_or(&204);
            let path = uri.path().into();
            record.push(Received {
                path,
                headers,
                body,
            });
            (
                StatusCode::from_u16(status).unwrap(),
                [("location", "/elsewhere")],
            )
        };
        let runtime = Runtime::new().unwrap();
        let listener = runtime.block_on(TcpListener::bind("127.0.0.1:0")).unwrap();
        let address = listener.local_addr().unwrap();
        runtime.spawn(axum::serve(listener, Router::new().fallback(answer)).into_future());
        Self {
            address,
            received,
            _runtime: runtime,
        }
    }

    pub fn url(&self) -> String {
        format!("http://{}/hook", self.address)
    }

    pub fn received(&self) -> Vec<Received> {
        self.received.lock().unwrap().clone()
    }
}

impl Received {
    /// The body, once the specification's own library has accepted its signature.
    pub fn verified(&self, secret: &str) -> Option<serde_json::Value> {
        let verifier = standardwebhooks::Webhook::new(secret).unwrap();
        verifier.verify(self.body.as_bytes(), &self.headers).ok()?;
        Some(serde_json::from_str(&self.body).unwrap())
    }
}
