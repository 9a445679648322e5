//! Every test runs on both databases.

#[allow(dead_code, reason = "the program's tests use the rest")]
#[path = "../../../tests/program/support/postgres.rs"]
mod cluster;

use std::sync::LazyLock;

use futures_util::future::try_join_all;

use super::*;
use crate::jobs::changes::Change;
use crate::jobs::failure::Failure;
use crate::jobs::{Job, Seats, Status};
use pipeline::{Progress, Report, Stage};

const LONG: Duration = Duration::from_secs(3600);
static ANY: LazyLock<Seats> = LazyLock::new(|| Seats::new(usize::MAX));

async fn postgres() -> Database {
    let url = cluster::Cluster::shared().new_database();
    Database::open(&url.parse().unwrap()).await.unwrap()
}

async fn on_both(test: impl AsyncFn(&Database)) {
    let folder = tempfile::tempdir().unwrap();
    let file = DatabaseLocation::Sqlite(folder.path().join("test.db"));
    for db in [Database::open(&file).await.unwrap(), postgres().await] {
        println!("on {}", db.location);
        test(&db).await;
    }
}

fn new_job(key: Option<&str>) -> NewJob {
    NewJob {
        id: Uuid::now_v7(),
        params: "{}".into(),
        idempotency_key: key.map(Into::into),
        fingerprint: String::new(),
        webhook: None,
        max_queued: u32::MAX,
    }
}

async fn queue_keyed(db: &Database, tenant: &str, key: Option<&str>) -> Option<Job> {
    let (job, model) = (new_job(key), NewModel::named("a.step"));
    let tenant = Tenant(tenant.into());
    db.insert_job_with_model(&tenant, &job, &model)
        .await
        .unwrap()
}

async fn queue(db: &Database, tenant: &str) -> Job {
    queue_keyed(db, tenant, None).await.unwrap()
}

async fn claim(db: &Database) -> Claim {
    db.claim(LONG, &ANY).await.unwrap().unwrap()
}

#[tokio::test]
async fn workers_that_race_claim_each_job_once() {
    on_both(async |db| {
        let mut queued = Vec::new();
        for tenant in ["a", "b"].repeat(5) {
            queued.push(queue(db, tenant).await.id);
        }
        let claims = try_join_all((0..15).map(|_| db.claim(LONG, &ANY)))
            .await
            .unwrap();
        let mut claimed: Vec<_> = claims
            .into_iter()
            .flatten()
            .map(|claim| claim.lease.job)
            .collect();
        claimed.sort();
        assert_eq!(claimed, queued);
    })
    .await;
}

#[tokio::test]
async fn tenants_take_turns_and_one_with_nothing_running_goes_first() {
    on_both(async |db| {
        for tenant in [&["big"; 20][..], &["mid"; 4], &["small"]].concat() {
            queue(db, tenant).await;
        }
        let mut turns = Vec::new();
        // The eighth is left running, so its tenant then yields for as long as others wait.
        for turn in 1..=11 {
            if turn == 9 {
                queue(db, "mid").await;
            }
            let claim = claim(db).await;
            if turn != 8 {
                db.delete_job(&claim.tenant, claim.lease.job).await.unwrap();
            }
            turns.push(claim.tenant.0);
        }
        assert_eq!(
            turns.join(" "),
            "big mid small big mid big mid big mid mid big"
        );
    })
    .await;
}

#[tokio::test]
async fn a_worker_that_lost_its_lease_can_change_nothing() {
    on_both(async |db| {
        let job = queue(db, "a").await;
        let lost = db.claim(Duration::ZERO, &ANY).await.unwrap().unwrap().lease;
        let heir = claim(db).await;
        assert_eq!((heir.lease.job, heir.attempt), (job.id, 2));

        let (report, failure) = (Report::default(), Failure::new("x", "y", false));
        assert!(
            !db.renew(&lost, &Progress::new(Stage::Mesh, 0, 1))
                .await
                .unwrap()
        );
        assert!(!db.succeed(&lost, "old", &report, None).await.unwrap());
        assert!(!db.fail(&lost, &failure).await.unwrap());
        assert!(!db.hand_back(&lost, None).await.unwrap());

        assert!(db.succeed(&heir.lease, "new", &report, None).await.unwrap());
        assert!(!db.fail(&heir.lease, &failure).await.unwrap());
        let blob = db.result_blob(&heir.tenant, job.id).await.unwrap();
        assert_eq!(blob.unwrap(), "new");
    })
    .await;
}

#[tokio::test]
async fn handing_back_costs_no_attempt_and_a_retry_waits_out_its_pause() {
    on_both(async |db| {
        queue(db, "a").await;
        for (pause, retries) in [(None, 0), (Some(Duration::ZERO), 0), (Some(LONG), 1)] {
            let claim = claim(db).await;
            assert_eq!((claim.attempt, claim.retries), (1, retries));
            assert!(db.hand_back(&claim.lease, pause).await.unwrap());
        }
        assert!(db.claim(LONG, &ANY).await.unwrap().is_none());
    })
    .await;
}

#[tokio::test]
async fn a_model_is_never_erased_under_a_job_that_is_being_queued() {
    on_both(async |db| {
        let tenant = Tenant("a".into());
        for _ in 0..20 {
            let (first, next) = (queue(db, "a").await, new_job(None));
            let (erased, queued) = tokio::join!(
                db.delete_job(&tenant, first.id),
                db.insert_job(&tenant, &next, first.model)
            );
            erased.unwrap();
            let model = db.model(&tenant, first.model).await.unwrap();
            assert_eq!(queued.unwrap().is_some(), model.is_some());
        }
    })
    .await;
}

#[tokio::test]
async fn one_tenant_cannot_reach_the_rows_of_another() {
    on_both(async |db| {
        let (owner, other) = (Tenant("a".into()), Tenant("b".into()));
        let job = queue_keyed(db, "a", Some("key")).await.unwrap();

        assert!(db.job(&other, job.id).await.unwrap().is_none());
        assert!(db.model(&other, job.model).await.unwrap().is_none());
        let page = db.jobs_before(&other, None, Uuid::max(), 9).await;
        assert!(page.unwrap().is_empty());
        let borrowed = db.insert_job(&other, &new_job(None), job.model).await;
        assert!(borrowed.unwrap().is_none());
        let erased = db.delete_job(&other, job.id).await;
        assert!(matches!(erased, Err(Error::NoSuchJob)));
        let erased = db.delete_model(&other, job.model).await;
        assert!(matches!(erased, Err(Error::NoSuchModel)));
        assert!(!db.cancel_job(&other, job.id).await.unwrap());
        let job = db.job(&owner, job.id).await.unwrap();
        assert_eq!(job.unwrap().status, Status::Queued);

        assert!(queue_keyed(db, "b", Some("key")).await.is_some());
        assert!(queue_keyed(db, "a", Some("key")).await.is_none());
    })
    .await;
}

#[tokio::test]
async fn postgres_tells_other_processes_of_a_new_job() {
    let (db, changes) = (postgres().await, Changes::new());
    let (mut listener, heard) = (changes.listen(), std::cell::Cell::new(false));
    let hearing = async {
        // The first jobs may be queued before the relay has connected.
        while !heard.get() {
            queue(&db, "a").await;
            let is_queued = |change: &Change| *change == Change::Queued && !heard.replace(true);
            listener.wait_until(is_queued).await;
        }
    };
    tokio::select! {
        () = db.relay(&changes) => panic!("the relay ended"),
        () = tokio::time::sleep(Duration::from_secs(180)) => panic!("no news came"),
        () = hearing => {}
    }
}
