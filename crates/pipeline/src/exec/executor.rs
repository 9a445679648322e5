//! Runs the tasks of one piece of work: side by side, from the cache, and until it is cancelled.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::Duration;

use kernel::{Cancel, Failure, Lane, Pool};

use super::cache::{CacheStore, Digest, Recalled, sealed, unsealed};
use super::limits::Limits;
use super::task::{self, Handler, Task};
use crate::error::Error;
use crate::report::{Progress, Stage};

/// Before each further try at a task whose process did not start, or was killed from outside.
const PAUSES: [Duration; 3] = [
    Duration::ZERO,
    Duration::from_millis(200),
    Duration::from_secs(1),
];

pub enum Backend {
    Children(Pool),
    /// For tests, whose binary cannot serve as a kernel process.
    InProcess(&'static [Handler]),
}

#[derive(Clone, Copy)]
pub struct Executor<'a> {
    pub backend: &'a Backend,
    pub limits: &'a Limits,
    pub cancel: &'a Cancel,
    pub cache: Option<&'a dyn CacheStore>,
    pub progress: &'a (dyn Fn(Progress) + Sync),
}

impl Executor<'_> {
    /// Starts the processes, so that all are ready by the time that one has read the file.
    pub fn warm_up(&self) {
        self.pool().inspect(|pool| pool.warm_up());
    }

    fn pool(&self) -> Option<&Pool> {
        match self.backend {
            Backend::Children(pool) => Some(pool),
            Backend::InProcess(_) => None,
        }
    }

    pub fn report(&self, stage: Stage, done: usize, total: usize) {
        (self.progress)(Progress::new(stage, done, total));
    }

    /// For long work outside a kernel process.
    pub fn unless_cancelled(&self) -> Result<(), Error> {
        let (doing, failure) = ("reading the file", Failure::Cancelled);
        (!self.cancel.is_cancelled())
            .then_some(())
            .ok_or(Error::Process { doing, failure })
    }

    pub fn call<T: Task>(&self, task: &T, deadline: Duration) -> Result<T::Reply, Error> {
        let doing = T::DOING;
        let failed = |message| Error::Kernel { doing, message };
        let request = task::request(task).map_err(failed)?;
        let reply = match self.backend {
            Backend::Children(pool) => {
                let mut outcome = pool.call(request, deadline, self.cancel);
                for pause in PAUSES {
                    // Neither is the task's fault.
                    if !matches!(outcome, Err(Failure::Killed(_) | Failure::NotStarted(_))) {
                        break;
                    }
                    thread::sleep(pause);
                    outcome =
                        pool.call(task::request(task).map_err(failed)?, deadline, self.cancel);
                }
                outcome.map_err(|failure| Error::Process { doing, failure })?
            }
            Backend::InProcess(handlers) => task::answer(handlers, &request),
        };
        task::reply::<T>(&reply).map_err(failed)
    }

    /// As [`Self::call`], unless the cache has the reply already.
    pub fn call_cached<T: Task>(
        &self,
        task: &T,
        deadline: Duration,
    ) -> Result<Recalled<T::Reply>, Error> {
        let store = self.cache.map(|store| (store, Digest::of(task).key()));
        let stored = store.and_then(|(store, key)| unsealed::<T>(&store.get(key)?, key));
        let is_cached = stored.is_some();
        let reply = stored.map_or_else(|| self.call(task, deadline), Ok)?;
        if let Some((store, key)) = store.filter(|_| !is_cached && T::is_repeatable(&reply))
            && let Some(entry) = sealed::<T>(&reply, key)
        {
            store.put(key, &entry);
        }
        Ok(Recalled { reply, is_cached })
    }

    /// For a short task that the run cannot do without. It is tried again if its process dies, and
    /// a tight deadline for components does not bind it.
    pub fn call_persistently<T: Task>(&self, task: &T) -> Result<T::Reply, Error> {
        const TRIES: usize = 3;
        let deadline = self.limits.component_deadline.max(Duration::from_secs(20));
        for _ in 1..TRIES {
            match self.call(task, deadline) {
                Err(error @ Error::Process { .. }) if !error.is_cancelled() => {}
                outcome => return outcome,
            }
        }
        self.call(task, deadline)
    }

    /// Does `work` on every item, as many at a time as there are processes. The heaviest go first,
    /// so that none of them is left to run alone at the end. Results keep the items' order.
    pub fn map<I: Sync, R: Send>(
        &self,
        items: &[I],
        weight: impl Fn(&I) -> u64,
        finished: impl Fn(usize) + Sync,
        work: impl Fn(&I) -> Result<R, Error> + Sync,
    ) -> Result<Vec<R>, Error> {
        let mut order: Vec<usize> = (0..items.len()).collect();
        order.sort_by_cached_key(|&index| std::cmp::Reverse(weight(&items[index])));
        let (next, done) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let lane = |_announced: Option<Lane>| {
            let mut results = Vec::new();
            while let Some(&index) = order.get(next.fetch_add(1, Ordering::Relaxed)) {
                let result = work(&items[index])
                    .inspect_err(|_| next.store(items.len(), Ordering::Relaxed))?;
                results.push((index, result));
                finished(done.fetch_add(1, Ordering::Relaxed) + 1);
            }
            Ok::<_, Error>(results)
        };
        finished(0);
        let mut results = thread::scope(|scope| {
            let count = self.limits.processes.max(1).min(items.len());
            let announced = Vec::from_iter((0..count).map(|_| self.pool().map(Pool::lane)));
            let start = |announced| scope.spawn(move || lane(announced));
            let lanes: Vec<_> = announced.into_iter().map(start).collect();
            lanes.into_iter().try_fold(Vec::new(), |mut all, lane| {
                all.extend(
                    lane.join()
                        .unwrap_or_else(|panic| std::panic::resume_unwind(panic))?,
                );
                Ok::<_, Error>(all)
            })
        })?;
        results.sort_by_key(|(index, _)| *index);
        Ok(results.into_iter().map(|(_, result)| result).collect())
    }
}

/// For a long task that has no fallback: its process may have died of something else.
pub fn again_if_crashed<R>(call: impl Fn() -> Result<R, Error>) -> Result<R, Error> {
    match call() {
        Err(error) if error.code() == "kernel_crashed" => call(),
        outcome => outcome,
    }
}
