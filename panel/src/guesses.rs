//! How the figures that no source states are put to the user.

use crate::{Panel, Unconfirmed};

impl Panel {
    /// Whether `key`, such as `link.depth`, is marked as inferred, borrowed or guessed.
    pub fn is_unconfirmed(&self, key: &str) -> bool {
        self.unconfirmed.iter().any(|mark| mark.key == key)
    }

    /// Whether it is a guess, and its option would be taken. A pinout may leave no choice.
    pub(crate) fn may_override(&self, key: &str) -> bool {
        self.is_unconfirmed(key)
            && match (key, self.pinout) {
                ("link.ports", Some(pinout)) => pinout.ports.len() > 1,
                ("link.depth", Some(pinout)) => pinout.depths.len() > 1,
                ("link.ports" | "link.depth", None) => self.pair_pins().next().is_none(),
                _ => key == "link.mapping",
            }
    }

    /// The value of a key of the link.
    fn link_value(&self, key: &str) -> Option<String> {
        Some(match key {
            "link.ports" => self.link.ports.to_string(),
            "link.depth" => self.link.depth.to_string(),
            "link.mapping" => self.link.mapping.to_string(),
            _ => return None,
        })
    }

    /// A sentence for each, with what it rests on.
    pub fn guesses(&self) -> Vec<String> {
        let sentence = |Unconfirmed { key, why }: &Unconfirmed| match self.link_value(key) {
            Some(value) if self.may_override(key) => {
                format!("{key} = {value} is {why}; {} overrides it", key.replace("link.", "--"))
            }
            Some(value) => format!("{key} = {value} is {why}"),
            None if why.starts_with("guessed") => format!("{key} is {why}; set it in a description (`lvdsgen import`)"),
            None => format!("{key} is {why}"),
        };
        self.unconfirmed.iter().map(sentence).collect()
    }

    /// Those whose keys are `wanted`, in one line.
    pub fn guesses_in_short(&self, wanted: impl Fn(&str) -> bool) -> Option<String> {
        let name = |key: &str| match self.link_value(key) {
            Some(value) if self.may_override(key) => format!("{} {value}", key.replace("link.", "--")),
            Some(value) => format!("{} {value}", key.replace("link.", "")),
            None => key.to_owned(),
        };
        let all: Vec<_> = self.unconfirmed.iter().filter(|it| wanted(&it.key)).map(|it| name(&it.key)).collect();
        (!all.is_empty()).then(|| format!("guessed or inferred: {}; `lvdsgen check` says why", all.join(", ")))
    }
}
