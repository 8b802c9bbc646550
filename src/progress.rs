//! How a long job tells its progress.

/// Is told the current stage, and the share of it that is done if that is known.
pub(crate) type Progress<'a> = Box<dyn Fn(&str, Option<f64>) + 'a>;

pub(crate) fn silent<'a>() -> Progress<'a> {
    Box::new(|_, _| ())
}
