//! What `Epics` and `Modbus` share: everything but the protocol, which is a [`Link`].

mod freshness;
mod link;
mod measure;
mod moves;
mod outputs;
mod plant;
mod setpoint;
mod steering;
mod survey;
#[cfg(test)]
mod tests;
mod wait;
mod wiring;

pub(crate) use link::{Channels, Link, Reading, Role, Stamp};
pub(crate) use plant::open;
pub(crate) use setpoint::{Grain, Setpoint};
pub(crate) use survey::table;
pub(crate) use wait::{Trouble, Wait};
pub(crate) use wiring::Wiring;
