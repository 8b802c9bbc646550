//! Assertions on messages.

#[track_caller]
pub fn assert_has(text: impl AsRef<str>, parts: &[&str]) {
    let text = text.as_ref();
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in:\n{text}");
    }
}

#[track_caller]
pub fn assert_refused<T>(result: anyhow::Result<T>, parts: &[&str]) {
    assert_has(format!("{:#}", result.err().expect("it was accepted")), parts);
}
