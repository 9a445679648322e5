//! What a request must pass before a handler sees it: where it comes from, whose it is, and how
//! often that tenant asks.

mod rate;
mod sites;

use std::num::NonZeroU32;
use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::extract::{Request, State};
use axum::http::header::AUTHORIZATION;
use axum::http::{HeaderMap, StatusCode};
use axum::middleware::Next;
use axum::response::Response;

pub use sites::{Origin, Sites};

use super::problem::Problem;
use crate::jobs::{ApiKeys, Tenant};
use rate::Rates;

/// Requests a second, for each tenant of a server that has keys.
const DEFAULT_RATE: u32 = 200;
/// Every key is looked up, so that a flood shuts no tenant out. What slows the flood is this wait for its refusals.
const KEYLESS_DELAY: Duration = Duration::from_millis(100);

#[derive(Clone)]
pub struct Gate {
    keys: ApiKeys,
    sites: Sites,
    rate_limit: Option<u32>,
    rates: Arc<Rates>,
}

impl Gate {
    /// A `rate_limit` of zero is none. Without one, only a server that has keys has a limit.
    pub fn new(keys: ApiKeys, sites: Sites, rate_limit: Option<u32>) -> Self {
        Self {
            keys,
            sites,
            rate_limit,
            rates: Arc::default(),
        }
    }

    pub(super) fn sites(&self) -> &Sites {
        &self.sites
    }

    async fn tenant(&self, headers: &HeaderMap) -> Result<Tenant, Problem> {
        let has_keys = self.keys.are_required().await?;
        let tenant = match (has_keys, bearer(headers)) {
            (false, _) => Ok(Tenant::anonymous()),
            (true, None) => Err(unauthorized("send a key, as `Authorization: Bearer KEY`")),
            (true, Some(key)) => (self.keys.owner(key).await?)
                .ok_or_else(|| unauthorized("this key is unknown or has been revoked")),
        };
        if let Ok(tenant) = &tenant {
            tracing::Span::current().record("tenant", tracing::field::display(tenant));
        }
        let limit = self.rate_limit.or(has_keys.then_some(DEFAULT_RATE));
        if let Some(limit) = limit.and_then(NonZeroU32::new)
            && !self
                .rates
                .admits(tenant.as_ref().ok(), limit, Instant::now())
        {
            let whose = if tenant.is_ok() {
                "from you"
            } else {
                tokio::time::sleep(KEYLESS_DELAY).await;
                "without a valid key"
            };
            let detail =
                format!("this server takes {limit} requests a second {whose} (--rate-limit)");
            let problem = Problem::new(StatusCode::TOO_MANY_REQUESTS, "rate_limited", detail);
            return Err(problem.retry_after(1));
        }
        tenant
    }
}

/// Leaves the [`Tenant`] in every `/v1` request that it lets through.
pub async fn check(
    State(gate): State<Gate>,
    mut request: Request,
    next: Next,
) -> Result<Response, Problem> {
    let path = request.uri().path();
    let is_probe = ["/healthz", "/readyz"].contains(&path);
    let is_api = path.starts_with("/v1/");
    // A browser adds no key by itself, so with keys a foreign page can do nothing anyway.
    if !is_probe
        && let Err(refusal) = gate.sites.check(request.headers(), is_api)
        && !gate.keys.are_required().await?
    {
        return Err(refusal);
    }
    if is_api {
        let tenant = gate.tenant(request.headers()).await?;
        request.extensions_mut().insert(tenant);
    }
    Ok(next.run(request).await)
}

fn bearer(headers: &HeaderMap) -> Option<&str> {
    let (scheme, key) = headers.get(AUTHORIZATION)?.to_str().ok()?.split_once(' ')?;
    scheme.eq_ignore_ascii_case("bearer").then_some(key.trim())
}

fn unauthorized(detail: &str) -> Problem {
    Problem::new(StatusCode::UNAUTHORIZED, "unauthorized", detail)
}
