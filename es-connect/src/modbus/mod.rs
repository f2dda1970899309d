//! `Modbus`: a controller's registers, over TCP.

mod client;
pub(crate) mod frame;
pub(crate) mod register;

use crate::field::{Field, Read};
use crate::machine::{self, Channels, Grain, Link, Reading, Role, Setpoint, Stamp};
use crate::machine::{Trouble, Wait, Wiring};
use crate::{Connector, OpenError, Setup, Stop};
use client::Client;
use es_core::{Nature, Plant};
use register::{Register, Table};
use std::net::{IpAddr, SocketAddr};

/// A scenario's `Modbus(…)`.
#[derive(Debug, serde::Serialize)]
pub struct Modbus {
    /// With its port.
    address: String,
    unit: u8,
    #[serde(flatten)]
    wiring: Wiring<Register>,
    #[serde(skip)]
    heartbeat: Option<Register>,
}

fn read_address<F: Field>(field: &F, name: &str) -> Result<String, F::Error> {
    const PORT: u16 = 502;
    let text = field.as_text(name)?;
    let text = text.trim();
    if text.parse::<SocketAddr>().is_ok() {
        return Ok(text.into());
    } else if let Ok(host) = text.parse::<IpAddr>() {
        return Ok(SocketAddr::new(host, PORT).to_string());
    }
    let (host, port) = text.split_once(':').map_or((text, Ok(PORT)), |(a, b)| (a, b.parse()));
    let is_host =
        !host.is_empty() && host.chars().all(|c| c.is_alphanumeric() || "-._".contains(c));
    match port {
        Ok(port) if is_host => Ok(format!("{host}:{port}")),
        _ => Err(field.refuse(
            format!("`{name}` needs a host and perhaps a port, not {text:.60?}"),
            Some("write it as \"127.0.0.1:502\"".into()),
        )),
    }
}

impl Modbus {
    fn link(&self) -> Registers {
        let client = Client::new(&self.address, self.unit);
        Registers { client, channels: self.wiring.channels(), heartbeat: self.heartbeat }
    }
}

impl Connector for Modbus {
    fn fields() -> &'static [&'static str] {
        &["address", "unit", "inputs", "readbacks", "tolerance", "outputs", "heartbeat"]
    }

    fn read<F: Field>(plant: &F) -> Result<Self, F::Error> {
        let unit = plant.optional("unit", |field, name| field.whole(name, u8::MAX.into()))?;
        Ok(Self {
            address: plant.required("address", read_address)?,
            unit: unit.map_or(1, |unit| unit as u8),
            wiring: Wiring::read(plant, Register::read)?,
            heartbeat: plant.optional("heartbeat", Register::read)?,
        })
    }

    fn check(&self, setup: &Setup) -> Result<Nature, OpenError> {
        let nature = self.wiring.check(setup)?;
        let inputs = &self.wiring.inputs;
        for (i, input) in inputs.iter().enumerate() {
            let mistake = |problem: String| {
                let message = format!("`inputs`: {input} {problem}");
                Err(OpenError::unsuitable(&["plant", "inputs", &i.to_string()], message))
            };
            if input.table == Table::Input {
                return mistake("cannot be written; an input needs `table: Holding`".into());
            }
            let mut others = inputs[..i].iter().chain(&self.heartbeat);
            if let Some(other) = others.find(|other| input.overlaps(other)) {
                return mistake(format!("overlaps {other}; a 32-bit value takes two registers"));
            }
            Wiring::<Register>::check_range(setup, i, &input.to_string(), &input.setpoint())?;
        }
        Ok(nature)
    }

    fn open(&self, setup: &Setup, stop: &Stop) -> Result<Box<dyn Plant>, OpenError> {
        machine::open(self.link(), &self.wiring, setup, stop)
    }

    fn outputs(&self) -> Vec<String> {
        self.wiring.output_names()
    }

    fn is_machine(&self) -> bool {
        true
    }

    fn resolution(&self) -> Option<Vec<f64>> {
        let setpoints = self.wiring.inputs.iter().map(Register::setpoint);
        let cell =
            |input: Setpoint| if input.grain == Grain::Whole { input.scale.abs() } else { 0.0 };
        let cells: Vec<_> = setpoints.map(cell).collect();
        cells.iter().any(|cell| *cell > 0.0).then_some(cells)
    }

    fn channels(&self, setup: &Setup, stop: &Stop) -> Result<Vec<Vec<String>>, OpenError> {
        machine::table(self.link(), &self.wiring, setup, stop)
    }
}

struct Registers {
    client: Client,
    channels: Channels<Register>,
    heartbeat: Option<Register>,
}

impl Registers {
    fn value(&mut self, register: &Register, wait: &mut Wait) -> Result<f64, Trouble> {
        Ok(register.decode(&self.client.read(register, wait)?))
    }
}

impl Link for Registers {
    fn labels(&self) -> Channels<String> {
        self.channels.map(Register::to_string)
    }

    fn connect(&mut self, _wait: &mut Wait) -> Result<Vec<Setpoint>, Trouble> {
        // The client connects as it needs to, and a register says nothing of itself.
        Ok(self.channels.inputs.iter().map(Register::setpoint).collect())
    }

    fn read(&mut self, role: Role, wait: &mut Wait) -> Result<Vec<Reading>, Trouble> {
        // First, so that the outputs are at least as new as it shows.
        let stamp = match self.heartbeat.filter(|_| role == Role::Output) {
            Some(heartbeat) => Stamp::Beat(self.value(&heartbeat, wait)?.to_bits()),
            None => Stamp::Unknown,
        };
        let registers = self.channels.of(role).to_vec();
        let read =
            |register| Ok(Reading { value: self.value(register, wait)?, stamp, fault: None });
        registers.iter().map(read).collect()
    }

    fn write(&mut self, values: &[f64], wait: &mut Wait) -> Result<(), Trouble> {
        let mut writes = self.channels.inputs.iter().zip(values);
        writes.try_for_each(|(register, x)| self.client.write(register, &register.encode(*x), wait))
    }

    fn heartbeat(&self) -> Option<String> {
        self.heartbeat.as_ref().map(Register::to_string)
    }
}
