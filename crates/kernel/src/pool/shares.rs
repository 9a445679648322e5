//! Whose task runs next, and with how many threads.
//!
//! A task cannot be paused, since its deadlines would run on. So whoever has less than their share
//! while all processes are at work gets a spare one, and the others get none until the count is back down.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

/// More than one, so that the cores stay busy when some tasks have only serial work left.
const THREADS_PER_CORE: usize = 2;

#[derive(Clone, Copy, Debug)]
pub struct Capacity {
    pub processes: usize,
    pub spare_processes: usize,
    pub cores: usize,
}

/// A job or a request, and whose it is.
#[derive(Clone, PartialEq)]
pub struct Owner {
    pub tenant: Arc<str>,
    pub run: u64,
}

/// They count upwards.
pub type Ticket = u64;

pub struct Shares {
    capacity: Capacity,
    running: Vec<(Ticket, Owner)>,
    waiting: Vec<(Ticket, Owner)>,
    /// By tenant, the `clock` at its last turn. Only the operator makes tenants, so it stays small.
    served: HashMap<Arc<str>, u64>,
    clock: u64,
}

impl Shares {
    pub fn new(capacity: Capacity) -> Self {
        Self {
            capacity,
            running: Vec::new(),
            waiting: Vec::new(),
            served: HashMap::new(),
            clock: 0,
        }
    }

    pub fn ask(&mut self, owner: &Owner) -> Ticket {
        let ticket = self.tick();
        self.waiting.push((ticket, owner.clone()));
        self.grant();
        ticket
    }

    /// Whether it has run or still waits.
    pub fn leave(&mut self, ticket: Ticket) {
        self.running.retain(|(own, _)| *own != ticket);
        self.waiting.retain(|(own, _)| *own != ticket);
        self.grant();
    }

    pub fn is_granted(&self, ticket: Ticket) -> bool {
        self.running.iter().any(|(own, _)| *own == ticket)
    }

    pub fn busy(&self) -> usize {
        self.running.len()
    }

    /// For a task that starts now, of a run that has so many `lanes`. Short of all cores it is a
    /// power of two, since a child keeps a set of threads for each count.
    pub fn threads(&self, owner: &Owner, lanes: usize) -> u8 {
        let cores = self.capacity.cores.clamp(1, u8::MAX.into());
        let tasks = self.held_by_tenant(owner).max(lanes).max(1);
        match THREADS_PER_CORE * cores / (self.tenants() * tasks) {
            share if share >= cores => cores as u8,
            share => 1 << share.max(1).ilog2(),
        }
    }

    fn grant(&mut self) {
        while let Some(at) = self.next() {
            let (granted, now) = (self.waiting.remove(at), self.tick());
            self.served.insert(granted.1.tenant.clone(), now);
            self.running.push(granted);
        }
    }

    fn next(&self) -> Option<usize> {
        let (busy, regular) = (self.busy(), self.capacity.processes.max(1));
        let spares_left = (regular + self.capacity.spare_processes).saturating_sub(busy);
        let share = (regular / self.tenants()).max(1);
        let claims = self
            .waiting
            .iter()
            .enumerate()
            .filter_map(|(at, (_, owner))| {
                let of_tenant = self.held_by_tenant(owner);
                let of_run = self.running.iter().filter(|(_, own)| own == owner).count();
                // A tenant can start any number of runs, so those get one spare, and never the last.
                let may_start = busy < regular
                    || (of_tenant < share && spares_left > 0)
                    || (of_run == 0 && busy == regular && spares_left > 1);
                may_start.then(|| (of_tenant, self.served.get(&owner.tenant), of_run, at))
            });
        claims.min().map(|(.., at)| at)
    }

    fn held_by_tenant(&self, owner: &Owner) -> usize {
        let running = self.running.iter();
        running
            .filter(|(_, own)| own.tenant == owner.tenant)
            .count()
    }

    /// That have work here; at least one.
    fn tenants(&self) -> usize {
        let all = self.running.iter().chain(&self.waiting);
        let tenants: HashSet<_> = all.map(|(_, owner)| &owner.tenant).collect();
        tenants.len().max(1)
    }

    fn tick(&mut self) -> u64 {
        self.clock += 1;
        self.clock
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shares(processes: usize, spare_processes: usize) -> Shares {
        Shares::new(Capacity {
            processes,
            spare_processes,
            cores: processes,
        })
    }

    fn owner(tenant: &str, run: u64) -> Owner {
        let tenant = tenant.into();
        Owner { tenant, run }
    }

    fn granted(shares: &Shares, tickets: &[Ticket]) -> usize {
        tickets
            .iter()
            .filter(|&&each| shares.is_granted(each))
            .count()
    }

    #[test]
    fn a_tenant_gets_its_share_at_once_however_many_runs_another_has() {
        let mut shares = shares(8, 8);
        let greedy = Vec::from_iter((0..100).map(|run| shares.ask(&owner("a", run))));
        let modest = [(); 8].map(|()| shares.ask(&owner("b", 100)));
        assert_eq!(
            (granted(&shares, &greedy), granted(&shares, &modest)),
            (9, 4)
        );

        // What ends is not replaced until the spares are given back.
        greedy[..4].iter().for_each(|&each| shares.leave(each));
        assert_eq!(
            (granted(&shares, &greedy), granted(&shares, &modest)),
            (5, 4)
        );
    }

    #[test]
    fn a_second_job_of_one_tenant_need_not_wait_for_the_first() {
        let mut shares = shares(2, 2);
        let [first, second] = [0, 1].map(|run| [(); 3].map(|()| shares.ask(&owner("a", run))));
        assert_eq!(
            (granted(&shares, &first), granted(&shares, &second)),
            (2, 1)
        );
    }

    #[test]
    fn no_number_of_tenants_gets_more_than_the_spares() {
        let mut shares = shares(2, 3);
        for run in 0..50 {
            shares.ask(&owner(&run.to_string(), run));
        }
        assert_eq!(shares.busy(), 5);
    }

    #[test]
    fn without_spares_the_tenants_take_turns() {
        let mut shares = shares(1, 0);
        let [a1, a2, a3, b1, b2] = [("a", 0), ("a", 1), ("a", 2), ("b", 3), ("b", 3)]
            .map(|(tenant, run)| shares.ask(&owner(tenant, run)));
        for next in [a1, b1, a2, b2, a3] {
            assert!(shares.is_granted(next) && shares.busy() == 1);
            shares.leave(next);
        }
    }

    #[test]
    fn the_threads_are_one_budget() {
        let (mut shares, [a, b]) = (shares(12, 12), [owner("a", 0), owner("b", 1)]);
        shares.ask(&a);
        // 24 threads over the lanes, rounded down to a power of two unless that is all 12 cores.
        let by_lanes = [0, 2, 3, 4, 12, 99].map(|lanes| shares.threads(&a, lanes));
        assert_eq!(by_lanes, [12, 12, 8, 4, 2, 1]);
        shares.ask(&b);
        assert_eq!((shares.threads(&a, 12), shares.threads(&b, 1)), (1, 12));
    }
}
