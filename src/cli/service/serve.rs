//! `alphasim serve`: the HTTP API, its webhooks and its retention, and by default some workers.

use std::net::{IpAddr, SocketAddr};
use std::time::Duration;

use clap::builder::BoolishValueParser;
use clap::{Args, value_parser};
use ipnet::IpNet;

use super::lifetime::{self, Service, ServiceFlags};
use super::time;
use crate::api::{Api, Gate, Origin, Sites};
use crate::cli::failure::Failure;
use crate::cli::text;
use crate::jobs::{Guard, Queue, Retention};

/// Run the HTTP service
#[derive(Args)]
pub struct Serve {
    /// The address to listen on; port 0 picks a free one
    #[arg(long, value_name = "HOST:PORT", env = "ALPHASIM_LISTEN")]
    #[arg(default_value = "127.0.0.1:8080")]
    listen: String,

    #[command(flatten)]
    access: AccessFlags,

    #[command(flatten)]
    requests: RequestFlags,

    #[command(flatten)]
    webhooks: WebhookFlags,

    #[command(flatten)]
    retention: RetentionFlags,

    #[command(flatten)]
    service: ServiceFlags,
}

#[derive(Args)]
#[command(next_help_heading = "Access")]
struct AccessFlags {
    /// Listen beyond loopback though there is no key, so that whoever connects can read every job
    #[arg(long, env = "ALPHASIM_NO_AUTH", value_parser = BoolishValueParser::new())]
    no_auth: bool,

    /// A name that a server with no key answers to, beside localhost and addresses; * for any
    #[arg(
        long,
        value_name = "NAME",
        env = "ALPHASIM_ALLOWED_HOST",
        value_delimiter = ','
    )]
    allowed_host: Vec<String>,

    /// An origin whose pages may call the API, such as https://portal.example; * for any
    #[arg(
        long,
        value_name = "ORIGIN",
        env = "ALPHASIM_CORS_ORIGIN",
        value_delimiter = ','
    )]
    cors_origin: Vec<Origin>,
}

#[derive(Args)]
#[command(next_help_heading = "Limits on requests")]
struct RequestFlags {
    /// The largest file that is accepted
    #[arg(
        long,
        value_name = "MIB",
        env = "ALPHASIM_MAX_UPLOAD",
        default_value_t = 1024
    )]
    #[arg(value_parser = value_parser!(u64).range(1..=1 << 20))]
    max_upload: u64,

    /// The largest `params`, or other field that is not the file
    #[arg(
        long,
        value_name = "KIB",
        env = "ALPHASIM_MAX_PARAMS",
        default_value_t = 256
    )]
    #[arg(value_parser = value_parser!(u16).range(1..=16 << 10))]
    max_params: u16,

    /// How many jobs a tenant may have queued
    #[arg(
        long,
        value_name = "N",
        env = "ALPHASIM_MAX_QUEUED",
        default_value_t = 10_000
    )]
    #[arg(value_parser = value_parser!(u32).range(1..))]
    max_queued: u32,

    /// Requests a second for each tenant, and for all without a valid key; 0 for no limit [default: 200 with keys, else 0]
    #[arg(long, value_name = "N", env = "ALPHASIM_RATE_LIMIT")]
    rate_limit: Option<u32>,

    /// How long an upload may stall
    #[arg(
        long,
        value_name = "SECONDS",
        env = "ALPHASIM_UPLOAD_TIMEOUT",
        default_value_t = 30
    )]
    #[arg(value_parser = value_parser!(u32).range(1..))]
    upload_timeout: u32,
}

#[derive(Args)]
#[command(next_help_heading = "Webhooks")]
struct WebhookFlags {
    /// A loopback, private or link-local address or network that webhooks may go to
    #[arg(
        long,
        value_name = "CIDR",
        env = "ALPHASIM_WEBHOOK_ALLOW",
        value_delimiter = ','
    )]
    #[arg(value_parser = network)]
    webhook_allow: Vec<IpNet>,

    /// The pauses between the attempts at a delivery
    #[arg(
        long,
        value_name = "TIME",
        env = "ALPHASIM_WEBHOOK_RETRIES",
        value_delimiter = ','
    )]
    #[arg(value_parser = time::with_unit, default_value = "5s,5m,30m,2h,5h,10h,14h,20h,24h")]
    webhook_retries: Vec<Duration>,

    /// Refuse jobs that have a webhook, and send none
    #[arg(long, env = "ALPHASIM_NO_WEBHOOKS", value_parser = BoolishValueParser::new())]
    no_webhooks: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Retention")]
struct RetentionFlags {
    /// Erase jobs this long after they end, such as 30d, and models that no job uses [default: never]
    #[arg(long, value_name = "TIME", env = "ALPHASIM_RETENTION", value_parser = time::with_unit)]
    retention: Option<Duration>,

    /// Erase files of this age that belong to no job or model; storing an upload must take less
    #[arg(
        long,
        value_name = "TIME",
        env = "ALPHASIM_ORPHAN_AGE",
        default_value = "24h"
    )]
    #[arg(value_parser = time::with_unit)]
    orphan_age: Duration,
}

impl Serve {
    pub fn run(self) -> Result<(), Failure> {
        let addresses = lifetime::addresses(&self.listen)?;
        self.service
            .run(async |service| self.start(service, &addresses).await)
    }

    async fn start(&self, service: &Service, addresses: &[SocketAddr]) -> Result<(), Failure> {
        let queue = &service.queue;
        self.refuse_to_be_open(queue, addresses).await?;
        let api = self.api(queue);
        let guard = api.webhooks.clone();
        let address = service.listen(addresses, api.into_router()).await?;
        if let Some(guard) = guard {
            let pauses = self.webhooks.webhook_retries.clone();
            service
                .tasks
                .spawn(queue.clone().send_webhooks(guard, pauses));
        }
        service.tasks.spawn(queue.clone().tidy(Retention {
            jobs: self.retention.retention,
            orphans: self.retention.orphan_age,
        }));
        let line = format!("Listening on http://{address} (the API is described at /docs)");
        Ok(text::print_lines(&[line])?)
    }

    async fn refuse_to_be_open(&self, queue: &Queue, at: &[SocketAddr]) -> Result<(), Failure> {
        let has_keys = queue.api_keys().are_required().await;
        let has_keys = has_keys.map_err(|error| Failure::Failed(error.to_string()))?;
        if has_keys || at.iter().all(|at| at.ip().to_canonical().is_loopback()) {
            return Ok(());
        }
        let danger = format!(
            "there is no key, so whoever reaches {} can read every job",
            self.listen
        );
        if !self.access.no_auth {
            let remedy = "make one with `alphasim key create TENANT`, or give --no-auth";
            return Err(Failure::BadInput(format!("{danger}; {remedy}")));
        }
        tracing::warn!("{danger}");
        Ok(())
    }

    fn api(&self, queue: &Queue) -> Api {
        let (requests, webhooks) = (&self.requests, &self.webhooks);
        let sites = Sites {
            cors_origins: self.access.cors_origin.clone(),
            hosts: self.access.allowed_host.clone(),
        };
        Api {
            queue: queue.clone(),
            gate: Gate::new(queue.api_keys().clone(), sites, requests.rate_limit),
            max_upload_bytes: requests.max_upload << 20,
            max_field_bytes: usize::from(requests.max_params) << 10,
            max_queued: requests.max_queued,
            upload_patience: Duration::from_secs(requests.upload_timeout.into()),
            webhooks: (!webhooks.no_webhooks)
                .then(|| Guard::allowing(webhooks.webhook_allow.clone())),
        }
    }
}

fn network(text: &str) -> Result<IpNet, &'static str> {
    let single = |_| text.parse::<IpAddr>().map(IpNet::from);
    (text.parse().or_else(single)).map_err(|_| "write an address or a network, as in 10.1.0.0/16")
}
