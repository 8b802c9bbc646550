//! The error for a sound request that cannot be met.

/// The request breaks a limit of the panel, the board or the chip.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Refused(pub String);

/// Like `ensure!`, with [`Refused`] as the error.
#[macro_export]
macro_rules! refuse_unless {
    ($holds:expr, $($message:tt)+) => {
        anyhow::ensure!($holds, $crate::Refused(format!($($message)+)))
    };
}
