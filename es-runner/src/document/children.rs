//! One level of a value in brackets, with the values inside it left as they were written.

use ron::value::RawValue;
use serde::de;
use std::marker::PhantomData;

pub(super) enum Children<'a, Key> {
    Items(Vec<&'a RawValue>),
    Fields(Vec<(Key, &'a RawValue)>),
}

impl<'de, Key: de::Deserialize<'de>> de::Deserialize<'de> for Children<'de, Key> {
    fn deserialize<D: de::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ChildrenVisitor(PhantomData))
    }
}

struct ChildrenVisitor<Key>(PhantomData<Key>);

impl<'de, Key: de::Deserialize<'de>> de::Visitor<'de> for ChildrenVisitor<Key> {
    type Value = Children<'de, Key>;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("a list or named fields")
    }

    fn visit_unit<E>(self) -> Result<Self::Value, E> {
        Ok(Children::Items(Vec::new()))
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, mut list: A) -> Result<Self::Value, A::Error> {
        let items = std::iter::from_fn(|| list.next_element().transpose());
        items.collect::<Result<_, _>>().map(Children::Items)
    }

    fn visit_map<A: de::MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let fields = std::iter::from_fn(|| map.next_entry().transpose());
        fields.collect::<Result<_, _>>().map(Children::Fields)
    }
}
