use tempfile::TempDir;
use uuid::Uuid;

use super::*;
use crate::jobs::failure::Failure;
use crate::jobs::{Job, Status, Tenant};
use crate::pipeline::{Progress, Report, Stage};

const LONG: Duration = Duration::from_secs(3600);

async fn database() -> (Database, TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let db = Database::open(&folder.path().join("test.db"))
        .await
        .unwrap();
    (db, folder)
}

fn new_job(key: Option<&str>) -> NewJob {
    NewJob {
        id: Uuid::now_v7(),
        params: "{}".into(),
        idempotency_key: key.map(Into::into),
        fingerprint: String::new(),
    }
}

async fn queue(db: &Database, tenant: &Tenant, key: Option<&str>) -> Option<Job> {
    let (job, model) = (new_job(key), NewModel::named("a.step"));
    db.insert_job_with_model(tenant, &job, &model)
        .await
        .unwrap()
}

#[tokio::test]
async fn workers_that_race_claim_each_job_once() {
    let (db, _folder) = database().await;
    let mut queued = Vec::new();
    for _ in 0..10 {
        queued.push(queue(&db, &Tenant::anonymous(), None).await.unwrap().id);
    }
    let claims = futures_util::future::try_join_all((0..15).map(|_| db.claim(LONG)));
    let claims = claims.await.unwrap().into_iter().flatten();
    let mut claimed: Vec<_> = claims.map(|claim| claim.lease.job).collect();
    claimed.sort();
    assert_eq!(claimed, queued);
}

#[tokio::test]
async fn a_worker_that_lost_its_lease_can_change_nothing() {
    let (db, _folder) = database().await;
    let tenant = Tenant::anonymous();
    let job = queue(&db, &tenant, None).await.unwrap();
    let lost = db.claim(Duration::ZERO).await.unwrap().unwrap().lease;
    let heir = db.claim(LONG).await.unwrap().unwrap();
    assert_eq!((heir.lease.job, heir.attempt), (job.id, 2));

    let report = Report::default();
    assert!(
        !db.renew(&lost, &Progress::new(Stage::Mesh, 0, 1))
            .await
            .unwrap()
    );
    assert!(!db.succeed(&lost, "old", &report).await.unwrap());
    assert!(
        !db.fail(&lost, &Failure::new("x", "y", false))
            .await
            .unwrap()
    );
    assert!(!db.hand_back(&lost).await.unwrap());

    assert!(db.succeed(&heir.lease, "new", &report).await.unwrap());
    assert_eq!(
        db.result_blob(&tenant, job.id).await.unwrap().unwrap(),
        "new"
    );
}

#[tokio::test]
async fn handing_a_job_back_costs_no_attempt() {
    let (db, _folder) = database().await;
    queue(&db, &Tenant::anonymous(), None).await;
    let first = db.claim(LONG).await.unwrap().unwrap();
    assert!(db.hand_back(&first.lease).await.unwrap());
    assert_eq!(db.claim(LONG).await.unwrap().unwrap().attempt, 1);
}

#[tokio::test]
async fn one_tenant_cannot_reach_the_rows_of_another() {
    let (db, _folder) = database().await;
    let (owner, other) = (Tenant("a".into()), Tenant("b".into()));
    let job = queue(&db, &owner, Some("key")).await.unwrap();

    assert!(db.job(&other, job.id).await.unwrap().is_none());
    assert!(db.model(&other, job.model).await.unwrap().is_none());
    assert!(
        db.jobs_before(&other, None, Uuid::max(), 9)
            .await
            .unwrap()
            .is_empty()
    );
    assert!(
        db.insert_job(&other, &new_job(None), job.model)
            .await
            .unwrap()
            .is_none()
    );
    assert!(matches!(
        db.delete_job(&other, job.id).await,
        Err(Error::NoSuchJob)
    ));
    assert!(matches!(
        db.delete_model(&other, job.model).await,
        Err(Error::NoSuchModel)
    ));
    db.cancel_job(&other, job.id).await.unwrap();
    assert_eq!(
        db.job(&owner, job.id).await.unwrap().unwrap().status,
        Status::Queued
    );

    assert!(queue(&db, &other, Some("key")).await.is_some());
    assert!(queue(&db, &owner, Some("key")).await.is_none());
}
