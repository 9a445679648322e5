//! Work that is sent to a kernel process.

use serde::Serialize;
use serde::de::DeserializeOwned;

pub trait Task: Serialize + DeserializeOwned {
    type Reply: Serialize + DeserializeOwned;
    /// Completes "while …" in an error, and tells the tasks apart on the wire.
    const DOING: &'static str;

    fn run(self) -> kernel::Result<Self::Reply>;

    /// False for a reply that a deadline has shaped, which must not be cached.
    fn is_repeatable(_reply: &Self::Reply) -> bool {
        true
    }
}

/// A task's name on the wire, and what turns its bytes into those of its reply.
pub type Handler = (&'static str, fn(&[u8]) -> Vec<u8>);

/// A request that makes no sense gets an empty reply, which [`reply`] reports.
pub fn answer(handlers: &[Handler], request: &[u8]) -> Vec<u8> {
    let handled = postcard::take_from_bytes::<&str>(request)
        .ok()
        .and_then(|(doing, task)| {
            let (_, handle) = handlers.iter().find(|(known, _)| *known == doing)?;
            Some(handle(task))
        });
    handled.unwrap_or_default()
}

pub fn request<T: Task>(task: &T) -> Result<Vec<u8>, String> {
    postcard::to_stdvec(&(T::DOING, task)).map_err(|error| error.to_string())
}

pub fn reply<T: Task>(bytes: &[u8]) -> Result<T::Reply, String> {
    postcard::from_bytes(bytes).map_err(|error| error.to_string())?
}

pub const fn handler<T: Task>() -> Handler {
    (T::DOING, |bytes| {
        let outcome = postcard::from_bytes::<T>(bytes)
            .map_err(|error| error.to_string())
            .and_then(|task| run_guarded(task));
        postcard::to_stdvec(&outcome).unwrap_or_default()
    })
}

/// A child's standard error goes nowhere, so a panic's message travels in the reply.
fn run_guarded<T: Task>(task: T) -> Result<T::Reply, String> {
    match std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| task.run())) {
        Ok(outcome) => outcome.map_err(|error| error.0),
        Err(panic) => {
            let owned = panic.downcast_ref::<String>().map(String::as_str);
            let message = owned.or(panic.downcast_ref::<&str>().copied());
            Err(format!("internal error: {}", message.unwrap_or("unknown")))
        }
    }
}
