//! What a protocol must offer.

use super::setpoint::Setpoint;
use super::wait::{Trouble, Wait};

/// What a channel is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Input,
    Readback,
    Output,
}

impl Role {
    pub(crate) const ALL: [Self; 3] = [Self::Input, Self::Readback, Self::Output];
}

/// One item for each of a machine's channels, by role.
#[derive(Clone, Debug)]
pub(crate) struct Channels<T> {
    pub(crate) inputs: Vec<T>,
    pub(crate) readbacks: Vec<T>,
    pub(crate) outputs: Vec<T>,
}

impl<T> Channels<T> {
    pub(crate) fn of(&self, role: Role) -> &[T] {
        [&self.inputs, &self.readbacks, &self.outputs][role as usize]
    }

    pub(crate) fn map<U>(&self, mut change: impl FnMut(&T) -> U) -> Channels<U> {
        let [inputs, readbacks, outputs] =
            Role::ALL.map(|role| self.of(role).iter().map(&mut change).collect());
        Channels { inputs, readbacks, outputs }
    }
}

/// A mark that changes whenever a value is updated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stamp {
    /// The protocol has none, so every reading passes for new.
    Unknown,
    /// The value has not been updated since its server started.
    Never,
    /// The time of the update. Only times from the same clock can be compared.
    Time { clock: u64, time: u64 },
    /// The value of a counter that the machine keeps changing.
    Beat(u64),
}

#[derive(Clone, Debug)]
pub(crate) struct Reading {
    pub(crate) value: f64,
    pub(crate) stamp: Stamp,
    /// Why the value means nothing, as the end of a sentence about the channel.
    pub(crate) fault: Option<String>,
}

pub(crate) type Snapshot = Channels<Reading>;

/// A connection to a machine. After [`Trouble::Lost`], the next call connects again.
pub(crate) trait Link: Send {
    /// How messages name the channels.
    fn labels(&self) -> Channels<String>;

    /// Connects to every channel, and says what each input can be given.
    fn connect(&mut self, wait: &mut Wait) -> Result<Vec<Setpoint>, Trouble>;

    /// Reads the channels of one role.
    fn read(&mut self, role: Role, wait: &mut Wait) -> Result<Vec<Reading>, Trouble>;

    /// Writes every input, and waits until the machine has accepted them.
    fn write(&mut self, values: &[f64], wait: &mut Wait) -> Result<(), Trouble>;

    /// How messages name the counter behind [`Stamp::Beat`].
    fn heartbeat(&self) -> Option<String> {
        None
    }

    /// Reads the outputs last, so that they are no older than what the others show.
    fn snapshot(&mut self, wait: &mut Wait) -> Result<Snapshot, Trouble> {
        Ok(Channels {
            inputs: self.read(Role::Input, wait)?,
            readbacks: self.read(Role::Readback, wait)?,
            outputs: self.read(Role::Output, wait)?,
        })
    }
}
