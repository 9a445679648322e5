//! A token bucket for each tenant, kept as the time at which it will be full again.
//!
//! Requests without a valid key share one, since an address says little behind a proxy.

use std::collections::HashMap;
use std::num::NonZeroU32;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::jobs::Tenant;

/// A bucket holds this long's worth of requests, so a refused client need never wait longer.
const BURST: Duration = Duration::from_secs(1);

/// Only the operator makes tenants, so the map stays small.
#[derive(Default)]
pub struct Rates(Mutex<HashMap<Option<Tenant>, Instant>>);

impl Rates {
    pub fn admits(&self, tenant: Option<&Tenant>, per_second: NonZeroU32, now: Instant) -> bool {
        let mut buckets = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let full_at = buckets.entry(tenant.cloned()).or_insert(now);
        let after_this = (*full_at).max(now) + Duration::from_secs(1) / per_second.get();
        let admitted = after_this <= now + BURST;
        if admitted {
            *full_at = after_this;
        }
        admitted
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_tenant_gets_a_burst_and_then_its_rate() {
        let (rates, start) = (Rates::default(), Instant::now());
        let admitted = |tenant: &str, milliseconds| {
            let (tenant, limit) = (tenant.parse().unwrap(), 10.try_into().unwrap());
            let now = start + Duration::from_millis(milliseconds);
            (0..99)
                .filter(|_| rates.admits(Some(&tenant), limit, now))
                .count()
        };
        assert_eq!(admitted("a", 0), 10);
        assert_eq!(admitted("b", 0), 10);
        assert_eq!(admitted("a", 350), 3);
        assert_eq!(admitted("a", 60_000), 10);
    }
}
