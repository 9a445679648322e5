//! 200 jobs go through two servers and three workers, on PostgreSQL and S3, while each of them is
//! killed, paused or restarted. Every job ends once, with a whole result.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustix::process::Signal;
use serde_json::Value;

use crate::support::client::Client;
use crate::support::eventually;
use crate::support::http::Form;
use crate::support::postgres::{Cluster, private_address};
use crate::support::receiver::{ALLOW, Receiver};
use crate::support::s3::Store;
use crate::support::server::{Server, path_of};
use crate::support::site::Site;

use Fault::*;

#[derive(Clone, Copy)]
enum Fault {
    /// By this signal, in the middle of a job.
    EndWorker(usize, Signal),
    /// Until another has finished its job.
    PauseWorker(usize),
    EndServer(usize, Signal),
    PauseServer(usize),
    CrashDatabase,
    StopStore,
    /// Kills all five processes, and the database and the store with them.
    Blackout,
}

/// Each strikes while its own batch is being sent and run. A job that lost three workers would
/// fail by design, so a batch ends before the next begins.
const FAULTS: [Fault; 10] = [
    EndWorker(0, Signal::KILL),
    EndServer(0, Signal::KILL),
    CrashDatabase,
    PauseWorker(1),
    StopStore,
    EndWorker(2, Signal::TERM),
    PauseServer(1),
    Blackout,
    EndServer(1, Signal::TERM),
    EndWorker(1, Signal::KILL),
];
const BATCH: usize = 20;
const JOBS: usize = BATCH * FAULTS.len();

/// Has the database itself note every write that ends a job, or changes one that has ended.
const AUDIT: &str = "
    CREATE TABLE endings (id TEXT);
    CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql
        AS 'BEGIN INSERT INTO endings VALUES (NEW.id); RETURN NULL; END';
    CREATE TRIGGER audit AFTER UPDATE ON jobs FOR EACH ROW
        WHEN (coalesce(OLD.finished_at, NEW.finished_at) IS NOT NULL) EXECUTE FUNCTION note()";

struct Fleet {
    servers: [Server; 2],
    workers: [Server; 3],
    site: Arc<Site>,
    cluster: Cluster,
}

fn server(site: &Arc<Site>, address: &str) -> Server {
    let listen = format!("--listen={}", address.trim_start_matches("http://"));
    site.serve(&["--workers=0", ALLOW, &listen])
}

fn worker(site: &Arc<Site>) -> Server {
    site.worker(&["--workers=1", "--grace=0"])
}

#[test]
fn every_accepted_job_ends_exactly_once_with_a_whole_result() {
    let receiver = Receiver::answering(&[]);
    let cluster = Cluster::new();
    let site = Site::on(Some(&cluster), Some(Store::new()));
    let mut fleet = Fleet {
        servers: [(); 2].map(|()| server(&site, &private_address().to_string())),
        workers: [(); 3].map(|()| worker(&site)),
        site: site.clone(),
        cluster,
    };
    site.sql(AUDIT);
    let clients = fleet.servers.each_ref().map(|server| server.client.clone());

    let mut accepted = Vec::new();
    for fault in FAULTS {
        let batch = accepted.len()..accepted.len() + BATCH;
        let send = |number| submit(&clients, number, &receiver);
        std::thread::scope(|scope| {
            let sending = scope.spawn(|| batch.clone().map(send).collect::<Vec<_>>());
            eventually("the batch is under way", || {
                fleet.count("TRUE") > batch.start + 2
            });
            fleet.suffer(fault, batch.end);
            accepted.extend(sending.join().unwrap());
        });
        fleet.wait_for_ends(batch.end);
    }

    let ids: BTreeSet<_> = accepted
        .iter()
        .map(|job| job["id"].as_str().unwrap())
        .collect();
    assert_eq!((ids.len(), fleet.count("TRUE")), (JOBS, JOBS));
    assert!(
        fleet.count("attempts > 1") > 0,
        "no fault hit a running job"
    );
    for (number, job) in accepted.iter().enumerate() {
        let client = &clients[number % 2];
        let (job, result) = (client.read(job), client.get(&path_of(job, "/result")).body);
        assert_eq!(job["metrics"]["bytes_after"], result.len(), "{job}");
        assert!(result.contains(&name(number)) && result.trim_end().ends_with("END-ISO-10303-21;"));
    }
    eventually("every end has been told", || {
        let told = receiver.received().into_iter().map(|one| one.body);
        told.collect::<BTreeSet<_>>().len() == JOBS
    });
    assert!(
        site.sql("SELECT id FROM endings ORDER BY id COLLATE \"C\"")
            .iter()
            .eq(ids)
    );
    let sweeper = site.serve(&["--orphan-age=1s", "--no-webhooks"]);
    sweeper.assert_comes_to_hold_files(2 * JOBS);
}

fn name(number: usize) -> String {
    format!("order{number:03}")
}

/// As a careful client does: the same request with the same key, until a server accepts it.
fn submit(clients: &[Client], number: usize, receiver: &Receiver) -> Value {
    let form = Form::tiny(&name(number))
        .field("params", r#"{"method": "keep"}"#)
        .field("webhook", &receiver.url())
        .header("idempotency-key", &name(number));
    let (mut turns, mut job) = (clients.iter().cycle().skip(number), None);
    eventually("a server accepts the job", || {
        let reply = turns.next().unwrap().try_post("/v1/jobs", form.clone());
        job = reply
            .ok()
            .filter(|reply| reply.status != 503)
            .map(|reply| reply.json(202));
        job.is_some()
    });
    job.unwrap()
}

impl Fleet {
    /// `jobs` is how many there will be once this batch is in.
    fn suffer(&mut self, fault: Fault, jobs: usize) {
        let site = self.site.clone();
        let complaints = |fleet: &Self| {
            let logs = fleet
                .servers
                .iter()
                .chain(&fleet.workers)
                .map(|it| it.log.entries());
            logs.flatten()
                .filter(|entry| entry["level"] != "INFO")
                .count()
        };
        let before = complaints(self);
        let outage_is_felt = |fleet: &Self| {
            eventually("the outage is felt", || {
                fleet.servers[0].get("/readyz");
                complaints(fleet) > before + 1
            });
        };
        match fault {
            EndWorker(index, signal) => {
                self.pause_in_a_job(index, jobs);
                self.workers[index].process.signal(signal);
                self.workers[index].process.end_with(Signal::CONT);
                self.workers[index] = worker(&site);
            }
            PauseWorker(index) => {
                self.pause_in_a_job(index, jobs);
                self.wait_for_ends(jobs);
                self.workers[index].process.signal(Signal::CONT);
            }
            EndServer(index, signal) => {
                self.servers[index].process.end_with(signal);
                self.servers[index] = server(&site, &self.servers[index].url);
            }
            PauseServer(index) => {
                self.servers[index].process.signal(Signal::STOP);
                eventually("the workers go on", || {
                    self.count("finished_at IS NULL") == 0
                });
                self.servers[index].process.signal(Signal::CONT);
            }
            CrashDatabase => {
                self.cluster.crash();
                outage_is_felt(self);
                self.cluster.start();
            }
            StopStore => site.without_storage(|| outage_is_felt(self)),
            Blackout => {
                site.without_storage(|| {
                    for process in self.servers.iter_mut().chain(&mut self.workers) {
                        process.process.end_with(Signal::KILL);
                    }
                    self.cluster.crash();
                });
                self.cluster.start();
                self.servers = self.servers.each_ref().map(|old| server(&site, &old.url));
                self.workers = [(); 3].map(|()| worker(&site));
            }
        }
    }

    /// Pauses a worker while it holds a job, or at the latest when the batch is done.
    fn pause_in_a_job(&self, index: usize, jobs: usize) {
        let worker = &self.workers[index];
        eventually("the worker is caught in a job", || {
            worker.process.signal(Signal::STOP);
            let entries = worker.log.entries();
            let last = entries.iter().rfind(|entry| entry["span"]["name"] == "job");
            let is_busy = last.is_some_and(|entry| entry["message"] == "started");
            let stays = is_busy || self.count("finished_at IS NOT NULL") == jobs;
            if !stays {
                worker.process.signal(Signal::CONT);
            }
            stays
        });
    }

    fn wait_for_ends(&self, jobs: usize) {
        eventually("the batch has ended", || {
            self.count("finished_at IS NOT NULL") == jobs
        });
    }

    fn count(&self, condition: &str) -> usize {
        // Each call makes a connection, which is too costly to do a hundred times a second.
        std::thread::sleep(std::time::Duration::from_millis(50));
        self.site
            .sql(&format!("SELECT id FROM jobs WHERE {condition}"))
            .len()
    }
}
