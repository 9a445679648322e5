//! Which web pages may use the API from a browser.
//!
//! Any page can make a browser send a form to `localhost`, which `Origin` gives away. A page can
//! also point its own name at this server and then read the replies, which `Host` gives away.

use std::net::IpAddr;
use std::str::FromStr;
use std::time::Duration;

use axum::http::header::{self, HeaderName};
use axum::http::uri::Authority;
use axum::http::{HeaderMap, HeaderValue, Method, StatusCode};
use tower_http::cors::{AllowOrigin, CorsLayer};
use url::Url;

use crate::api::problem::Problem;

const ANY: &str = "*";
const PREFLIGHT_LIFE: Duration = Duration::from_secs(3600);

/// As a browser writes it, or `*`.
#[derive(Clone)]
pub struct Origin(String);

#[derive(Clone, Default)]
pub struct Sites {
    pub cors_origins: Vec<Origin>,
    /// The server's names, beyond `localhost` and its addresses.
    pub hosts: Vec<String>,
}

impl Sites {
    /// `None` if no other origin is allowed.
    pub fn cors(&self) -> Option<CorsLayer> {
        let sites = self.clone();
        let allowed = AllowOrigin::predicate(move |origin, _| sites.lists(origin));
        let taken = [
            "authorization",
            "content-type",
            "idempotency-key",
            "prefer",
            "x-request-id",
        ];
        let shown = [
            "content-disposition",
            "location",
            "preference-applied",
            "retry-after",
            "x-request-id",
        ];
        let layer = CorsLayer::new()
            .allow_origin(allowed)
            .allow_methods([Method::GET, Method::POST, Method::DELETE])
            .allow_headers(taken.map(HeaderName::from_static))
            .expose_headers(shown.map(HeaderName::from_static))
            .max_age(PREFLIGHT_LIFE);
        (!self.cors_origins.is_empty()).then_some(layer)
    }

    /// Refuses what a foreign page could have sent.
    pub(super) fn check(&self, headers: &HeaderMap, is_api: bool) -> Result<(), Problem> {
        let text = |name: &str| {
            headers
                .get(name)
                .map(|value| value.to_str().unwrap_or_default())
        };
        // A request with no `Host` is not a browser's.
        let host = text("host");
        if host.is_some_and(|host| !self.is_own(host)) {
            let detail = "this server has no keys, so it answers only to localhost, to addresses \
                          and to the names in --allowed-host";
            return Err(Problem::new(
                StatusCode::FORBIDDEN,
                "forbidden_host",
                detail,
            ));
        }
        let is_foreign = match headers.get(header::ORIGIN) {
            Some(origin) => {
                let place = origin
                    .to_str()
                    .ok()
                    .and_then(|origin| origin.split_once("://"));
                let is_same = place
                    .zip(host)
                    .is_some_and(|((_, place), host)| place.eq_ignore_ascii_case(host));
                !is_same && !self.lists(origin)
            }
            // An image or a script has no `Origin`. A link that the user follows does no harm.
            None => {
                is_api
                    && matches!(text("sec-fetch-site"), Some("cross-site" | "same-site"))
                    && !matches!(text("sec-fetch-dest"), Some("document"))
            }
        };
        if is_foreign {
            let detail = "this server has no keys, so it answers only its own pages and those of \
                          the origins in --cors-origin";
            return Err(Problem::new(
                StatusCode::FORBIDDEN,
                "forbidden_origin",
                detail,
            ));
        }
        Ok(())
    }

    fn lists(&self, origin: &HeaderValue) -> bool {
        let mut listed = self.cors_origins.iter();
        listed.any(|Origin(listed)| listed == ANY || origin == listed)
    }

    fn is_own(&self, host: &str) -> bool {
        let Ok(authority) = Authority::from_str(host) else {
            return false;
        };
        let name = authority.host().trim_end_matches('.').to_ascii_lowercase();
        let is_listed = |listed: &String| {
            listed == ANY || listed.eq_ignore_ascii_case(&name) || listed.eq_ignore_ascii_case(host)
        };
        name.rsplit('.').next() == Some("localhost")
            || name.trim_matches(['[', ']']).parse::<IpAddr>().is_ok()
            || self.hosts.iter().any(is_listed)
    }
}

impl FromStr for Origin {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match Url::parse(text) {
            Ok(url) if url.origin().is_tuple() && url.path() == "/" && !text.contains(ANY) => {
                Ok(Self(url.origin().ascii_serialization()))
            }
            _ if text == ANY => Ok(Self(ANY.into())),
            _ => Err("write a scheme and a host with no path, as in https://portal.example, or *"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_own_and_listed_sites_pass() {
        let sites = Sites {
            cors_origins: vec!["https://Portal.example:443/".parse().unwrap()],
            hosts: vec!["cad.example".into()],
        };
        let passes = |lines: &str| {
            let pair =
                |(name, value): (&str, &str)| (name.parse().unwrap(), value.parse().unwrap());
            let headers = lines.split(' ').filter_map(|line| line.split_once('='));
            sites.check(&headers.map(pair).collect(), true).is_ok()
        };
        for lines in [
            "",
            "host=[::1]:8080",
            "host=CAD.example:8080",
            "host=localhost:8080 origin=http://localhost:8080",
            "host=localhost origin=https://portal.example",
            "host=localhost sec-fetch-site=cross-site sec-fetch-dest=document",
        ] {
            assert!(passes(lines), "{lines}");
        }
        for lines in [
            "host=other.example origin=http://other.example",
            "host=localhost.other.example",
            "host=127.0.0.1.other.example",
            "host=localhost:8080 origin=http://localhost:3000",
            "host=localhost origin=null",
            "host=localhost origin=https://portal.example.other.example",
            "host=localhost sec-fetch-site=cross-site sec-fetch-dest=image",
        ] {
            assert!(!passes(lines), "{lines}");
        }
    }
}
