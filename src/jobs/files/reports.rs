//! Reports, whole or a page of their components at a time.
//!
//! A large one is a file, and is never in memory again. An index beside it has the offset of each
//! component, as eight bytes, and then that of their end.

use std::fs::File;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::mem::take;
use std::path::Path;

use serde::Deserialize;
use serde_json::value::RawValue;
use tokio::task::spawn_blocking;
use utoipa::ToSchema;

use super::{Choice, Owner};
use crate::jobs::{Error, Queue, Tenant, blob_keys};
use crate::storage::Download;
use pipeline::{ComponentReport, Report};

/// About a megabyte.
const MOST_COMPONENTS_IN_ROW: usize = 1000;
const OFFSET_BYTES: u64 = 8;

/// Some of a report's components, in its order.
#[derive(ToSchema)]
#[expect(dead_code, reason = "it describes what `page` writes")]
pub struct ComponentPage {
    /// In the whole report.
    total: u64,
    /// Give it as `cursor` for the next page; null on the last.
    #[schema(required)]
    next_cursor: Option<u64>,
    components: Vec<ComponentReport>,
}

enum Place {
    Row(String),
    Blob(String),
}

pub fn is_large(report: &Report) -> bool {
    report.components.len() + report.connectors.len() > MOST_COMPONENTS_IN_ROW
}

impl Queue {
    /// Gives the report back without its lists of components.
    pub(in crate::jobs) async fn store_report(
        &self,
        key: &str,
        mut report: Report,
        folder: &Path,
    ) -> Result<Report, Error> {
        let (json, index) = (folder.join("report.json"), folder.join("report.index"));
        let (files, has_index) = ([json.clone(), index.clone()], is_large(&report));
        let writing =
            spawn_blocking(move || write(&mut report, &files[0], &files[1]).map(|()| report));
        let head = writing.await??;
        self.blobs.put(key, &json).await?;
        if has_index {
            self.blobs
                .put(&blob_keys::index_beside(key), &index)
                .await?;
        }
        Ok(head)
    }

    /// The report of a job, or of one of its levels, as JSON.
    pub async fn report(&self, tenant: &Tenant, choice: Choice) -> Result<Download, Error> {
        match self.place_of_report(tenant, choice).await? {
            Place::Row(json) => Ok(Download::of(json)),
            Place::Blob(key) => {
                let found = self.blobs.download(&key).await;
                self.unless_erased(tenant, Owner::Job(choice.job), found)
                    .await
            }
        }
    }

    /// A [`ComponentPage`] as JSON, of up to `limit` components from the one at `first`.
    pub async fn components(
        &self,
        tenant: &Tenant,
        choice: Choice,
        first: u64,
        limit: u64,
    ) -> Result<Download, Error> {
        let found = match self.place_of_report(tenant, choice).await? {
            Place::Row(json) => page_of_whole(json.into(), first, limit).await,
            Place::Blob(key) => self.page_of_blob(&key, first, limit).await,
        };
        self.unless_erased(tenant, Owner::Job(choice.job), found)
            .await
    }

    async fn place_of_report(&self, tenant: &Tenant, choice: Choice) -> Result<Place, Error> {
        if choice.level.is_some() {
            self.finished(tenant, choice).await?;
            let level = self.stored_key(tenant, choice).await?;
            return Ok(Place::Blob(blob_keys::report_beside(&level)));
        }
        let head = self.report_head(tenant, choice.job).await?;
        let blob = self.db.report_blob(tenant, choice.job).await?;
        Ok(blob.map_or(Place::Row(head), Place::Blob))
    }

    async fn page_of_blob(&self, key: &str, first: u64, limit: u64) -> io::Result<Download> {
        let index = blob_keys::index_beside(key);
        let total = match self.blobs.size(&index).await {
            Err(error) if error.kind() == ErrorKind::NotFound => {
                let json = self.blobs.download(key).await?.into_bytes().await?;
                return page_of_whole(json, first, limit).await;
            }
            bytes => (bytes? / OFFSET_BYTES).saturating_sub(1),
        };
        let end = first.saturating_add(limit).min(total);
        if first >= end {
            return Ok(page(Download::of(""), end, total));
        }
        let wanted = first * OFFSET_BYTES..(end + 1) * OFFSET_BYTES;
        let offsets = self
            .blobs
            .download_range(&index, wanted)
            .await?
            .into_bytes()
            .await?;
        let (start, stop) =
            (offsets.first_chunk().zip(offsets.last_chunk())).ok_or(ErrorKind::UnexpectedEof)?;
        // Less the comma or the bracket after the last.
        let range = u64::from_le_bytes(*start)..u64::from_le_bytes(*stop).saturating_sub(1);
        Ok(page(
            self.blobs.download_range(key, range).await?,
            end,
            total,
        ))
    }
}

/// For a small report, and for any that an older release wrote.
async fn page_of_whole(json: Vec<u8>, first: u64, limit: u64) -> io::Result<Download> {
    #[derive(Deserialize)]
    struct Listed<'a> {
        #[serde(borrow)]
        components: Vec<&'a RawValue>,
    }
    let cut = move || {
        let Listed { components } = serde_json::from_slice(&json)?;
        let total = components.len() as u64;
        let end = first.saturating_add(limit).min(total);
        let wanted = &components[first.min(end) as usize..end as usize];
        let listed = Vec::from_iter(wanted.iter().map(|each| each.get())).join(",");
        Ok(page(Download::of(listed), end, total))
    };
    spawn_blocking(cut).await?
}

fn page(listed: Download, end: u64, total: u64) -> Download {
    let next = serde_json::json!((end < total).then_some(end));
    let head = format!(r#"{{"total":{total},"next_cursor":{next},"components":["#);
    Download::of(head)
        .followed_by(listed)
        .followed_by(Download::of("]}"))
}

/// Takes the lists of components out of the report.
fn write(report: &mut Report, json: &Path, index: &Path) -> io::Result<()> {
    let components = take(&mut report.components);
    let mut rest = serde_json::to_value(&*report)?;
    rest.as_object_mut()
        .map(|fields| fields.shift_remove("components"));
    (report.revision, report.connectors) = (None, Vec::new());
    let mut head = serde_json::to_vec(&rest)?;
    head.pop();
    head.extend(br#","components":["#);

    let (mut json, mut index) = (
        BufWriter::new(File::create(json)?),
        BufWriter::new(File::create(index)?),
    );
    json.write_all(&head)?;
    let mut offset = head.len() as u64;
    for (at, component) in components.iter().enumerate() {
        let text = serde_json::to_vec(component)?;
        json.write_all(if at == 0 { b"" } else { b"," })?;
        json.write_all(&text)?;
        index.write_all(&offset.to_le_bytes())?;
        offset += text.len() as u64 + 1;
    }
    json.write_all(b"]}")?;
    index.write_all(&offset.to_le_bytes())?;
    json.flush().and(index.flush())
}
