//! The kernel's work for a client that waits, as opposed to a job's.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use tokio::sync::Semaphore;
use tokio::task::spawn_blocking;

use super::{Error, Queue, Tenant};
use pipeline::{Cancel, Engine};

/// Each request at work holds a thread and a model in this process, so a tenant's further ones wait.
/// Only the operator makes tenants, so the map stays small.
#[derive(Default)]
pub struct Admissions(Mutex<HashMap<Tenant, Arc<Semaphore>>>);

impl Queue {
    /// It stops if the client hangs up, or when this process hands its work back.
    pub(super) async fn in_kernel<T: Send + 'static>(
        &self,
        tenant: &Tenant,
        work: impl FnOnce(&Engine, &Cancel) -> Result<T, pipeline::Error> + Send + 'static,
    ) -> Result<T, Error> {
        let places = {
            let mut all = (self.admissions.0.lock()).unwrap_or_else(PoisonError::into_inner);
            let new = || Arc::new(Semaphore::new(self.engine.limits().processes + 1));
            all.entry(tenant.clone()).or_insert_with(new).clone()
        };
        let guard = CancelOnDrop::default();
        let (engine, cancel) = (self.engine.for_run_of(&tenant.0), guard.0.clone());
        let working = async {
            let place = places.acquire_owned().await;
            spawn_blocking(move || {
                let _place = place;
                work(&engine, &cancel)
            })
            .await
        };
        let outcome = self.handing_back.run_until_cancelled(working).await;
        Ok(outcome.ok_or(Error::Stopping)???)
    }
}

/// Frees the kernel process when nobody waits for it any more.
#[derive(Default)]
struct CancelOnDrop(Cancel);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}
