//! What records mean: their limits, alarms and time stamps.

use super::client::{Answer, Client, Facts, Request};
use super::libca::{DISCONNECTED, Timed};
use crate::OpenError;
use crate::machine::{Channels, Grain, Link, Reading, Role, Setpoint, Stamp, Trouble, Wait};
use crate::waiting::POLL;
use std::ffi::CString;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::time::{Duration, Instant};

/// A search slows down as it goes on, so it is begun again this often.
const SEARCH: Duration = Duration::from_secs(2);

const INVALID: i16 = 3;
const UNDEFINED: i16 = 17;
const DISABLED: i16 = 18;

/// The causes of an alarm, by number.
const ALARMS: [&str; 22] = [
    "NO_ALARM",
    "READ",
    "WRITE",
    "HIHI",
    "HIGH",
    "LOLO",
    "LOW",
    "STATE",
    "COS",
    "COMM",
    "TIMEOUT",
    "HWLIMIT",
    "CALC",
    "SCAN",
    "LINK",
    "SOFT",
    "BAD_SUB",
    "UDF",
    "DISABLE",
    "SIMM",
    "READ_ACCESS",
    "WRITE_ACCESS",
];

pub(super) struct Records {
    client: Client,
    names: Vec<String>,
    /// Each channel's place in `names`.
    places: Channels<usize>,
    /// When each channel's search began, until it has been found.
    searches: Vec<Option<Instant>>,
}

/// A field's way to store a number, with the least and the greatest that it holds.
fn storage(field_type: i16) -> Option<(Grain, f64, f64)> {
    Some(match field_type {
        1 => (Grain::Whole, i16::MIN.into(), i16::MAX.into()),
        2 => (Grain::Single, f32::MIN.into(), f32::MAX.into()),
        3 => (Grain::Whole, 0.0, u16::MAX.into()),
        4 => (Grain::Whole, i8::MIN.into(), u8::MAX.into()),
        5 => (Grain::Whole, i32::MIN.into(), i32::MAX.into()),
        6 => (Grain::Double, f64::MIN, f64::MAX),
        _ => return None,
    })
}

fn reading(role: Role, timed: &Timed, facts: &Facts) -> Reading {
    let mut server = DefaultHasher::new();
    facts.server.hash(&mut server);
    let stamp = match u64::from(timed.seconds) << 32 | u64::from(timed.nanoseconds) {
        0 => Stamp::Never,
        time => Stamp::Time { clock: server.finish(), time },
    };
    let cause = ALARMS.get(timed.status as usize).unwrap_or(&"unknown");
    let fault = match (role, timed.status) {
        // A set point that nobody has written yet still holds the value that it shows.
        (Role::Input, UNDEFINED) => None,
        _ if timed.severity >= INVALID => Some(format!("has an INVALID alarm ({cause})")),
        (_, DISABLED) => Some("is disabled".into()),
        _ => None,
    };
    Reading { value: timed.value, stamp, fault }
}

impl Records {
    pub(super) fn new(channels: Channels<String>, servers: &[String]) -> Result<Self, OpenError> {
        let mut names = Vec::new();
        let places = channels.map(|name| {
            names.push(name.clone());
            names.len() - 1
        });
        let texts = names.iter().map(|name| CString::new(name.as_str()).unwrap_or_default());
        let client = Client::new(texts.collect(), servers)?;
        let searches = vec![Some(Instant::now()); names.len()];
        Ok(Self { client, names, places, searches })
    }

    /// What is known of these channels, if all are connected. Those that are not are searched for.
    fn find(&mut self, places: &[usize]) -> Result<Vec<Facts>, Trouble> {
        const SHOWN: usize = 8;
        let (mut found, mut missing) = (Vec::new(), Vec::new());
        for &place in places {
            if let Some(facts) = self.client.facts(place) {
                self.searches[place] = None;
                found.push(facts);
                continue;
            }
            missing.push(format!("`{}`", self.names[place]));
            if self.searches[place].is_none_or(|began| began.elapsed() > SEARCH) {
                self.client.search(place);
                self.searches[place] = Some(Instant::now());
            }
        }
        if missing.is_empty() {
            return Ok(found);
        }
        self.client.is_healthy = false;
        if missing.len() > SHOWN {
            let more = missing.drain(SHOWN..).count();
            missing.push(format!("and {more} more"));
        }
        Err(Trouble::Lost(format!("no connection to {}", missing.join(", "))))
    }

    /// Sends the requests together, and waits for every answer.
    fn ask(
        &mut self,
        requests: &[(usize, Request)],
        wait: &mut Wait,
    ) -> Result<Vec<Answer>, Trouble> {
        self.client.is_healthy = false;
        let mut answers = Vec::new();
        for (ticket, &(place, request)) in self.client.ask(requests).iter().zip(requests) {
            let name = &self.names[place];
            let act = if matches!(request, Request::Write(_)) { "write" } else { "read" };
            let answer = loop {
                match ticket.answer.recv_timeout(POLL) {
                    Ok(answer) => break answer,
                    Err(_) => wait.check(|| format!("a {act} of `{name}` has not completed"))?,
                }
            };
            answers.push(match answer {
                Answer::Failed(status)
                    if status == DISCONNECTED || self.client.facts(place).is_none() =>
                {
                    return Err(Trouble::Lost(format!("no connection to `{name}`")));
                }
                Answer::Failed(status) => {
                    let reason =
                        format!("a {act} of `{name}` was refused: {}", self.client.message(status));
                    return Err(if act == "read" {
                        Trouble::Lost(reason)
                    } else {
                        Trouble::Refused(reason)
                    });
                }
                answer => answer,
            });
        }
        self.client.is_healthy = true;
        Ok(answers)
    }

    /// Refuses inputs of which any may not be written, before one of them is.
    fn check_access(&mut self) -> Result<Vec<Facts>, Trouble> {
        let facts = self.find(&self.places.inputs.clone())?;
        match facts.iter().position(|facts| !facts.is_writable) {
            None => Ok(facts),
            Some(i) => Err(Trouble::Refused(format!("no write access to `{}`", self.names[i]))),
        }
    }
}

impl Link for Records {
    fn labels(&self) -> Channels<String> {
        self.places.map(|place| format!("`{}`", self.names[*place]))
    }

    fn connect(&mut self, wait: &mut Wait) -> Result<Vec<Setpoint>, Trouble> {
        let all: Vec<_> = (0..self.names.len()).collect();
        let found = self.find(&all).map_err(|trouble| match trouble {
            Trouble::Lost(reason) => Trouble::Lost(format!(
                "{reason}; check the spelling, and EPICS_CA_ADDR_LIST or `servers`"
            )),
            trouble => trouble,
        })?;
        let mut storages = Vec::new();
        for (facts, name) in found.iter().zip(&self.names) {
            storages.push(match storage(facts.field_type) {
                Some(storage) if facts.elements == 1 => storage,
                Some(_) => {
                    return Err(Trouble::Refused(format!("`{name}` is an array, not one number")));
                }
                None => return Err(Trouble::Refused(format!("`{name}` is text, not a number"))),
            });
        }
        self.check_access()?;
        let requests: Vec<_> = self.places.inputs.iter().map(|&i| (i, Request::Limits)).collect();
        let limits = self.ask(&requests, wait)?.into_iter().zip(storages);
        let setpoints = limits.map(|(answer, (grain, least, most))| {
            let (range, range_name) = match answer {
                // A record with no limits gives two zeros.
                Answer::Limits(it) if it.lower < it.upper => ((it.lower, it.upper), "drive limits"),
                _ => ((least, most), "range"),
            };
            Setpoint { grain, scale: 1.0, offset: 0.0, range, range_name }
        });
        Ok(setpoints.collect())
    }

    fn read(&mut self, role: Role, wait: &mut Wait) -> Result<Vec<Reading>, Trouble> {
        let places = self.places.of(role).to_vec();
        // All that are lost are searched for at once, and not one role after another.
        let _ = self.find(&(0..self.names.len()).collect::<Vec<_>>());
        let facts = self.find(&places)?;
        let requests: Vec<_> = places.iter().map(|&place| (place, Request::Read)).collect();
        let answers = self.ask(&requests, wait)?.into_iter().zip(&facts);
        let readings = answers.map(|(answer, facts)| match answer {
            Answer::Reading(timed) => Ok(reading(role, &timed, facts)),
            _ => Err(Trouble::Lost("a read gave no value".into())),
        });
        readings.collect()
    }

    fn write(&mut self, values: &[f64], wait: &mut Wait) -> Result<(), Trouble> {
        self.check_access()?;
        let requests: Vec<_> = values.iter().map(|x| Request::Write(*x)).enumerate().collect();
        self.ask(&requests, wait).map(drop)
    }
}
