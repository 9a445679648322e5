//! A database and a storage belong together, and both hold an id that says so.
//!
//! With another storage a worker would not find its jobs' files. With another database, the sweep
//! would take every file for an orphan.

use super::Error;
use super::blob_keys::MARKER;
use super::db::Database;
use crate::storage::Blobs;

/// Pairs the two if both are new, and refuses them if either has another partner.
pub async fn check(db: &Database, blobs: &Blobs) -> Result<(), Error> {
    let (id, paired) = db.installation().await?;
    let id = id.to_string();
    match blobs.note(MARKER).await? {
        Some(marked) if marked.trim() != id => {
            return Err(Error::Mismatched(format!(
                "it belongs to another database; check --database and --storage, or give it to \
                 this one by writing {id} into its file {MARKER}"
            )));
        }
        Some(_) => {}
        None if paired => {
            return Err(Error::Mismatched(format!(
                "the database keeps its files elsewhere; give every process the same --storage, \
                 or if the files are lost, write {id} into a file {MARKER} here"
            )));
        }
        None => blobs.put_note(MARKER, &id).await?,
    }
    if !paired {
        db.note_paired().await?;
    }
    Ok(())
}
