//! One POST to a receiver, and when to try again.

use std::error::Error;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use reqwest::dns::{Addrs, Name, Resolve, Resolving};
use reqwest::header::{CONTENT_TYPE, RETRY_AFTER};
use reqwest::{Client, StatusCode, redirect};

use super::guard::{Guard, Refusal};
use super::message::Message;

pub const TIMEOUT: Duration = Duration::from_secs(15);
/// The most that a receiver's `Retry-After` can put a delivery off.
const LONGEST_PUT_OFF: Duration = Duration::from_secs(24 * 3600);

/// Why an attempt failed. The job's owner reads it, so it tells nothing of the server's network.
#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error(transparent)]
    Refused(Refusal),
    #[error("the receiver answered {status}")]
    Status {
        status: StatusCode,
        retry_after: Option<Duration>,
    },
    #[error("the receiver gave no answer within {} s", TIMEOUT.as_secs())]
    Silent,
    #[error(
        "the receiver could not be reached; its name must have a public address, and a valid certificate for https"
    )]
    Unreachable,
}

pub struct Sender {
    guard: Guard,
    pauses: Vec<Duration>,
    /// Made when first needed, since loading the system's certificates takes a while.
    client: OnceLock<reqwest::Result<Client>>,
}

impl Sender {
    pub fn new(guard: Guard, pauses: Vec<Duration>) -> Self {
        let client = OnceLock::new();
        Self {
            guard,
            pauses,
            client,
        }
    }

    pub async fn send(&self, url: &str, message: Message) -> Result<(), Fault> {
        // An address in the URL never reaches the resolver, and the rules may have changed.
        let target = self.guard.check(url).map_err(Fault::Refused)?;
        let client = self.client.get_or_init(|| client(self.guard.clone()));
        let client = client.as_ref().map_err(|error| {
            tracing::error!(?error, "could not set up the client for webhooks");
            Fault::Unreachable
        })?;
        let mut request = client
            .post(target.0)
            .header(CONTENT_TYPE, "application/json");
        for (name, value) in message.headers {
            request = request.header(name, value);
        }
        let reply = request.body(message.body).send().await.map_err(|error| {
            if error.is_timeout() {
                return Fault::Silent;
            }
            let causes = std::iter::successors(error.source(), |&cause| cause.source());
            let cause = causes.last().map(ToString::to_string);
            tracing::info!(cause, "could not reach the receiver");
            Fault::Unreachable
        })?;
        let seconds = reply.headers().get(RETRY_AFTER);
        let seconds = seconds.and_then(|seconds| seconds.to_str().ok()?.parse().ok());
        match reply.status() {
            status if status.is_success() => Ok(()),
            status => Err(Fault::Status {
                status,
                retry_after: seconds.map(Duration::from_secs),
            }),
        }
    }

    /// The pause after the attempt of this number; `None` if there is to be no other.
    pub fn pause(&self, attempt: i64, fault: &Fault) -> Option<Duration> {
        let planned = *self.pauses.get(usize::try_from(attempt - 1).ok()?)?;
        match fault {
            Fault::Refused(_) => None,
            Fault::Status { status, .. } if *status == StatusCode::GONE => None,
            Fault::Status { retry_after, .. } => {
                Some(planned.max(retry_after.unwrap_or_default().min(LONGEST_PUT_OFF)))
            }
            Fault::Silent | Fault::Unreachable => Some(planned),
        }
    }
}

/// A redirect or a proxy would choose an address that the guard has not seen.
fn client(guard: Guard) -> reqwest::Result<Client> {
    crate::storage::choose_tls_provider();
    Client::builder()
        .user_agent(concat!("alphasim/", env!("CARGO_PKG_VERSION")))
        .redirect(redirect::Policy::none())
        .no_proxy()
        .dns_resolver(Arc::new(guard))
        .timeout(TIMEOUT)
        .build()
}

/// The client dials only what this gives it, so a name cannot change between check and use.
impl Resolve for Guard {
    fn resolve(&self, name: Name) -> Resolving {
        let guard = self.clone();
        Box::pin(async move {
            let found = tokio::net::lookup_host((name.as_str(), 0)).await?;
            Ok(Box::new(guard.dialable(found)?.into_iter()) as Addrs)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_name_is_judged_by_the_address_that_it_leads_to() {
        let receiver = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
        receiver.set_nonblocking(true).unwrap();
        let url = format!("http://localhost:{}", receiver.local_addr().unwrap().port());

        let client = client(Guard::allowing(Vec::new())).unwrap();
        let error = client.post(url).send().await.unwrap_err();

        assert!(format!("{error:?}").contains("NotPublic"), "{error:?}");
        assert!(receiver.accept().is_err());
    }

    #[test]
    fn pauses_follow_the_table_unless_the_receiver_says_otherwise() {
        let table = [5, 300].map(Duration::from_secs);
        let sender = Sender::new(Guard::allowing(Vec::new()), table.into());
        let pause = |attempt, status, retry_after: Option<u64>| {
            let fault = Fault::Status {
                status: StatusCode::from_u16(status).unwrap(),
                retry_after: retry_after.map(Duration::from_secs),
            };
            sender.pause(attempt, &fault).map(|pause| pause.as_secs())
        };
        assert_eq!(pause(1, 500, None), Some(5));
        assert_eq!(pause(2, 302, None), Some(300));
        assert_eq!(pause(3, 500, None), None);
        assert_eq!(pause(1, 410, None), None);
        assert_eq!(pause(1, 429, Some(60)), Some(60));
        assert_eq!(pause(2, 429, Some(60)), Some(300));
        assert_eq!(pause(1, 503, Some(u64::MAX)), Some(86_400));
    }
}
