//! A draft's refusal, before it has a place in a file.

/// Why a draft is refused.
#[derive(Debug)]
pub(crate) struct Fault {
    /// The keys to point at, best first, with spaces between.
    pub keys: &'static str,
    pub message: String,
    pub hint: String,
}

pub(super) fn refuse<T>(keys: &'static str, message: impl Into<String>, hint: impl Into<String>) -> Result<T, Fault> {
    Err(Fault { keys, message: message.into(), hint: hint.into() })
}
