//! Whose a model or a job is.

use std::fmt::{self, Display};
use std::str::FromStr;

/// What operators call [`Tenant::anonymous`]. A key for it reaches what was made without one.
const ANONYMOUS: &str = "anonymous";
const MAX_NAME_BYTES: usize = 64;

/// Every query that a request causes is confined to one tenant.
#[derive(Clone, Debug, Eq, Hash, PartialEq)]
pub struct Tenant(pub(super) String);

impl Tenant {
    /// Under this name, which no tenant can have, the server does work of its own.
    pub(super) const SERVER: &str = "(server)";

    /// The owner of everything on a server that has no keys.
    pub fn anonymous() -> Self {
        Self(String::new())
    }
}

impl FromStr for Tenant {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let is_plain = |letter: char| letter.is_alphanumeric() || "-_.@ ".contains(letter);
        if name == ANONYMOUS {
            Ok(Self::anonymous())
        } else if name.starts_with(char::is_alphanumeric)
            && name.len() <= MAX_NAME_BYTES
            && name.chars().all(is_plain)
        {
            Ok(Self(name.into()))
        } else {
            Err(format!(
                "a tenant's name has up to {MAX_NAME_BYTES} letters, digits, spaces and -_.@, \
                 and starts with a letter or a digit"
            ))
        }
    }
}

impl Display for Tenant {
    fn fmt(&self, output: &mut fmt::Formatter) -> fmt::Result {
        output.pad(if self.0.is_empty() {
            ANONYMOUS
        } else {
            &self.0
        })
    }
}
