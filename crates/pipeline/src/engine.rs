//! The kernel processes that runs share, and their limits.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::Duration;

use super::task::{self, Ping, Task};
use super::{Cancel, Error};
use kernel::Pool;

#[derive(Clone, Debug)]
pub struct Limits {
    pub processes: usize,
    /// For each process.
    pub memory_bytes: u64,
    /// For reading or writing one file.
    pub read_deadline: Duration,
    /// For meshing one part, or simplifying one component.
    pub component_deadline: Duration,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            processes: thread::available_parallelism().map_or(1, usize::from),
            memory_bytes: 8 << 30,
            read_deadline: Duration::from_secs(1800),
            component_deadline: Duration::from_secs(180),
        }
    }
}

/// Runs the pipeline. Its processes start when they are first needed.
pub struct Engine {
    pub(super) limits: Limits,
    /// None in tests.
    pool: Option<Pool>,
}

impl Engine {
    pub fn new(limits: Limits) -> Self {
        let pool = Some(Pool::new(limits.processes, limits.memory_bytes));
        Self { limits, pool }
    }

    /// For tests, whose binary cannot serve as a kernel process.
    pub fn in_process() -> Self {
        Self {
            limits: Limits::default(),
            pool: None,
        }
    }

    pub(super) fn warm_up(&self) {
        self.pool.iter().for_each(Pool::warm_up);
    }

    /// Has a kernel process build a cube.
    pub fn ping(&self) -> Result<(), Error> {
        self.call(&Ping, self.limits.component_deadline, &Cancel::default())
    }

    pub(super) fn call<T: Task>(
        &self,
        task: &T,
        deadline: Duration,
        cancel: &Cancel,
    ) -> Result<T::Reply, Error> {
        let doing = T::DOING;
        let failed = |message| Error::Kernel { doing, message };
        let request = task::request(task).map_err(failed)?;
        let reply = match &self.pool {
            Some(pool) => pool
                .call(request, deadline, cancel)
                .map_err(|failure| Error::Process { doing, failure })?,
            None => task::answer(&request),
        };
        task::reply::<T>(&reply).map_err(failed)
    }

    /// For a short task that the run cannot do without. It is tried again if its process dies, and
    /// a tight deadline for components does not bind it.
    pub(super) fn call_persistently<T: Task>(
        &self,
        task: &T,
        cancel: &Cancel,
    ) -> Result<T::Reply, Error> {
        const TRIES: usize = 3;
        let deadline = self.limits.component_deadline.max(Duration::from_secs(20));
        for _ in 1..TRIES {
            match self.call(task, deadline, cancel) {
                Err(error @ Error::Process { .. }) if !error.is_cancelled() => {}
                outcome => return outcome,
            }
        }
        self.call(task, deadline, cancel)
    }

    /// Does `work` on every item, as many at a time as there are processes. The heaviest go first,
    /// so that none of them is left to run alone at the end. Results keep the items' order.
    pub(super) fn map<I: Sync, R: Send>(
        &self,
        items: &[I],
        weight: impl Fn(&I) -> u64,
        finished: impl Fn(usize) + Sync,
        work: impl Fn(&I) -> Result<R, Error> + Sync,
    ) -> Result<Vec<R>, Error> {
        let mut order: Vec<usize> = (0..items.len()).collect();
        order.sort_by_cached_key(|&index| std::cmp::Reverse(weight(&items[index])));
        let (next, done) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let lane = || {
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
            let lanes: Vec<_> = (0..count).map(|_| scope.spawn(lane)).collect();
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
pub(super) fn again_if_crashed<R>(call: impl Fn() -> Result<R, Error>) -> Result<R, Error> {
    match call() {
        Err(error) if error.code() == "kernel_crashed" => call(),
        outcome => outcome,
    }
}
