//! A stage's state as it is saved. It stays untyped until it is restored, so that a saved
//! controller still opens after a stage's fields have changed.

use serde::{Serialize, de::DeserializeOwned};

pub(crate) type State = ciborium::Value;

pub(crate) fn pack(state: &impl Serialize) -> State {
    State::serialized(state).expect("numbers, text and lists always serialise")
}

pub(crate) fn unpack<T: DeserializeOwned>(state: &State) -> Option<T> {
    state.deserialized().ok()
}
