//! Results as JSON text.

use serde_json::{Map, Value};

/// One object with the keys of all `objects`, in their order.
pub(crate) fn merged(objects: impl IntoIterator<Item = Value>) -> String {
    let fields =
        objects.into_iter().filter_map(|value| if let Value::Object(fields) = value { Some(fields) } else { None });
    format!("{:#}", Value::Object(fields.flatten().collect::<Map<_, _>>()))
}
