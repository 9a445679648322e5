//! Telling a job's owner that it has ended, as the Standard Webhooks specification describes.
//!
//! A delivery is a row that is made with its job, so no crash can come between a job's end and the
//! duty to tell of it. It is sent at least once, and always with the same `webhook-id`.

mod guard;
mod message;
mod sender;

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use tokio::task::{self, JoinSet};
use tracing::Instrument;
use utoipa::ToSchema;
use uuid::Uuid;

pub use guard::{Guard, Refusal, Target};

use super::changes::Change;
use super::db::Attempt;
use super::{Error, Queue, Tenant, jittered};
use message::Message;
use sender::{Sender, TIMEOUT};

/// Deliveries at once from one process. One tenant's slow receiver cannot take them all.
const IN_FLIGHT: usize = 32;
const IN_FLIGHT_A_TENANT: usize = 4;
/// After this, a delivery whose sender died is due again.
const CLAIM_TIME: Duration = TIMEOUT.saturating_add(Duration::from_secs(5));

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum DeliveryStatus {
    Pending,
    Delivered,
    Failed,
}

impl DeliveryStatus {
    pub fn name(self) -> &'static str {
        match self {
            Self::Pending => "pending",
            Self::Delivered => "delivered",
            Self::Failed => "failed",
        }
    }
}

/// How far a job's webhook has come.
#[derive(Debug, Serialize, ToSchema)]
pub struct Delivery {
    pub url: String,
    pub status: DeliveryStatus,
    pub attempts: i64,
    /// What went wrong in the last attempt.
    pub fault: Option<String>,
}

impl Queue {
    /// The secret that signs a tenant's webhooks. It is made when it is first needed.
    pub async fn webhook_secret(&self, tenant: &Tenant) -> Result<String, Error> {
        if let Some(secret) = self.db.webhook_secret(tenant).await? {
            return Ok(secret);
        }
        let secret = message::new_secret()?;
        self.db.offer_webhook_secret(tenant, &secret).await
    }

    /// `None` if the job was sent without a webhook.
    pub async fn delivery(&self, tenant: &Tenant, job: Uuid) -> Result<Option<Delivery>, Error> {
        self.job(tenant, job).await?;
        self.db.delivery(tenant, job).await
    }

    /// Sends the webhooks that fall due, until the queue stops. `pauses` are those between attempts.
    pub async fn send_webhooks(self, guard: Guard, pauses: Vec<Duration>) {
        let sender = Arc::new(Sender::new(guard, pauses));
        let mut listener = self.changes.listen();
        let mut sending = JoinSet::new();
        let mut tenants: HashMap<task::Id, Tenant> = HashMap::new();
        while !self.stopping.is_cancelled() {
            listener.catch_up();
            while sending.len() < IN_FLIGHT && !self.stopping.is_cancelled() {
                let busy = |tenant: &Tenant| {
                    tenants.values().filter(|other| *other == tenant).count() >= IN_FLIGHT_A_TENANT
                };
                let claimed = self.db.claim_delivery(CLAIM_TIME, busy).await;
                let claimed = claimed
                    .inspect_err(|error| tracing::warn!(%error, "could not claim a webhook"));
                let Ok(Some(attempt)) = claimed else { break };
                let tenant = attempt.tenant.clone();
                let span = tracing::info_span!("webhook", job_id = %attempt.job, %tenant);
                let delivery = self.clone().deliver(sender.clone(), attempt);
                tenants.insert(sending.spawn(delivery.instrument(span)).id(), tenant);
            }
            tokio::select! {
                () = listener.wait_until(|change| matches!(change, Change::Ended(_))) => {}
                () = self.stopping.cancelled() => {}
                Some(ended) = sending.join_next_with_id() => {
                    tenants.remove(&ended.map_or_else(|error| error.id(), |(id, ())| id));
                }
            }
        }
        let in_flight = sending.join_all();
        self.handing_back.run_until_cancelled(in_flight).await;
    }

    async fn deliver(self, sender: Arc<Sender>, attempt: Attempt) {
        match self.try_delivery(&sender, &attempt).await {
            Ok(()) | Err(Error::NoSuchJob) => {}
            Err(error) => tracing::warn!(%error, "the webhook will be sent again"),
        }
    }

    async fn try_delivery(&self, sender: &Sender, attempt: &Attempt) -> Result<(), Error> {
        let job = self.job(&attempt.tenant, attempt.job).await?;
        let message = Message::about(&job, &self.webhook_secret(&attempt.tenant).await?)?;
        let fault = sender.send(&attempt.url, message).await.err();
        let pause = fault
            .as_ref()
            .and_then(|fault| sender.pause(attempt.number, fault));
        let status = match (&fault, pause) {
            (None, _) => DeliveryStatus::Delivered,
            (Some(_), Some(_)) => DeliveryStatus::Pending,
            (Some(_), None) => DeliveryStatus::Failed,
        };
        // The URL stays out of the log, since it may hold a token.
        let fault = fault.map(|fault| fault.to_string());
        tracing::info!(attempt = attempt.number, fault, "webhook {}", status.name());
        self.metrics.count_webhook(status.name());
        let pause = jittered(pause.unwrap_or_default());
        self.db
            .settle_delivery(attempt, status, fault.as_deref(), pause)
            .await
    }
}
