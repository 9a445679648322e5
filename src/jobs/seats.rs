//! Keeps one tenant from taking all the workers of a process.

use std::sync::{Arc, Mutex, PoisonError};

use super::Tenant;

/// Shared by the workers of one process.
#[derive(Clone)]
pub struct Seats {
    taken: Arc<Mutex<Vec<Tenant>>>,
    most_per_tenant: usize,
}

/// Held from before a job is claimed until it has ended.
pub struct Seat(Seats, Tenant);

impl Seats {
    pub fn new(most_per_tenant: usize) -> Self {
        Self {
            taken: Arc::default(),
            most_per_tenant,
        }
    }

    pub(super) fn take(&self, tenant: &Tenant) -> Option<Seat> {
        let mut taken = self.taken.lock().unwrap_or_else(PoisonError::into_inner);
        (taken.iter().filter(|other| *other == tenant).count() < self.most_per_tenant).then(|| {
            taken.push(tenant.clone());
            Seat(self.clone(), tenant.clone())
        })
    }
}

impl Drop for Seat {
    fn drop(&mut self) {
        let Self(seats, tenant) = self;
        let mut taken = seats.taken.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(at) = taken.iter().position(|other| other == tenant) {
            taken.swap_remove(at);
        }
    }
}
