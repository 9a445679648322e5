//! The client for an S3 store, set up from the usual `AWS_*` variables.

use std::io;
use std::time::Duration;

use object_store::aws::{AmazonS3, AmazonS3Builder, AmazonS3ConfigKey as Key};
use object_store::path::Path;
use object_store::prefix::PrefixStore;
use object_store::{ClientConfigKey, RetryConfig};

/// A client should soon hear that the store is away, and a job has retries of its own.
const RETRIES: usize = 3;
const RETRY_TIME: Duration = Duration::from_secs(10);

pub fn open(bucket: &str, prefix: &str, use_role: bool) -> io::Result<PrefixStore<AmazonS3>> {
    let builder = AmazonS3Builder::from_env();
    // Without them the library would go looking for a cloud's metadata service.
    if !use_role && !has_credentials(&builder) {
        return Err(io::Error::other(
            "set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, \
             or give --storage-role to take credentials from the cloud that this runs in",
        ));
    }
    let endpoint = builder.get_config_value(&Key::S3Endpoint);
    let endpoint = endpoint.or(builder.get_config_value(&Key::Endpoint));
    let is_plain_http = endpoint.is_some_and(|endpoint| endpoint.starts_with("http://"));
    choose_tls_provider();
    let store = builder
        .with_bucket_name(bucket)
        .with_allow_http(is_plain_http)
        // Not every store has it, and a job has few files.
        .with_disable_bulk_delete(true)
        // A download lasts as long as its client takes, so it is silence that is limited.
        .with_config(Key::Client(ClientConfigKey::Timeout), "1day")
        .with_config(Key::Client(ClientConfigKey::ReadTimeout), "60s")
        .with_retry(RetryConfig {
            max_retries: RETRIES,
            retry_timeout: RETRY_TIME,
            ..RetryConfig::default()
        })
        .build()?;
    let prefix = Path::from_url_path(prefix).map_err(io::Error::other)?;
    Ok(PrefixStore::new(store, prefix))
}

fn has_credentials(builder: &AmazonS3Builder) -> bool {
    let is_set = |key| {
        builder
            .get_config_value(key)
            .is_some_and(|value| !value.is_empty())
    };
    [Key::AccessKeyId, Key::SecretAccessKey].iter().all(is_set)
}

/// Call it before making any HTTP client.
#[expect(
    deprecated,
    reason = "the post-quantum provider needs a C library of its own"
)]
pub fn choose_tls_provider() {
    // It fails only if it has been done.
    let _ = rustls::crypto::ring::default_provider().install_default();
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn credentials_are_both_an_id_and_a_secret() {
        let with_id = AmazonS3Builder::new().with_access_key_id("id");
        assert!(!has_credentials(&AmazonS3Builder::new()));
        assert!(!has_credentials(&with_id));
        assert!(!has_credentials(
            &with_id.clone().with_secret_access_key("")
        ));
        assert!(has_credentials(&with_id.with_secret_access_key("secret")));
    }
}
