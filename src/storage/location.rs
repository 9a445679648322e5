//! Where the blobs are, as an operator writes it.

use std::fmt::{self, Display};
use std::path::PathBuf;
use std::str::FromStr;

use url::Url;

#[derive(Clone, Debug, PartialEq)]
pub enum StorageLocation {
    Folder(PathBuf),
    S3 {
        bucket: String,
        prefix: String,
        /// Whether the client may ask the cloud that it runs in for credentials.
        use_role: bool,
    },
}

impl FromStr for StorageLocation {
    /// Never repeats the text, which may hold a secret.
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const FORMS: &str = "write file:///FOLDER, with three slashes, or s3://BUCKET/PREFIX";
        let url = Url::parse(text).map_err(|_| FORMS)?;
        match (url.scheme(), url.host_str()) {
            ("file", _) => Ok(Self::Folder(url.to_file_path().map_err(|()| FORMS)?)),
            ("s3", Some(bucket)) if url.authority() == bucket && url.query().is_none() => {
                Ok(Self::S3 {
                    bucket: bucket.into(),
                    prefix: url.path().trim_matches('/').into(),
                    use_role: false,
                })
            }
            ("s3", Some(_)) => Err(
                "write s3://BUCKET/PREFIX; the endpoint and the credentials go \
                                    in AWS_ENDPOINT_URL, AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY",
            ),
            _ => Err(FORMS),
        }
    }
}

impl Display for StorageLocation {
    fn fmt(&self, output: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Folder(folder) => folder.display().fmt(output),
            Self::S3 { bucket, prefix, .. } => write!(output, "s3://{bucket}/{prefix}"),
        }
    }
}
