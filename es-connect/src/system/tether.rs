//! Child processes that end when this one does, however it ends.

use super::leftovers::{at_exit, lock};
use std::io;
use std::process::{Child, Command};
use std::sync::{Mutex, Once};

/// The tethered children's ids.
static CHILDREN: Mutex<Vec<u32>> = Mutex::new(Vec::new());

/// A hold on a child process and on all that it starts. They are killed when this is dropped, and
/// when this program ends, even by a signal that it cannot catch.
#[derive(Debug)]
pub struct Tether(u32);

impl Tether {
    /// Starts `command` in a process group of its own, which a terminal's Ctrl-C does not reach.
    pub fn spawn(command: &mut Command) -> io::Result<(Child, Self)> {
        static FIRST: Once = Once::new();
        FIRST.call_once(|| {
            at_exit(|| {
                lock(&CHILDREN).drain(..).for_each(system::kill);
                system::dismiss_warden();
            });
            system::tell_warden(&[]);
        });
        system::isolate(command);
        let child = command.spawn()?;
        let mut children = lock(&CHILDREN);
        children.push(child.id());
        system::tell_warden(&children);
        let tether = Self(child.id());
        Ok((child, tether))
    }

    /// Asks them all to end.
    pub fn terminate(&self) {
        system::terminate(self.0);
    }

    /// Ends them all at once.
    pub fn kill(&self) {
        system::kill(self.0);
    }
}

impl Drop for Tether {
    fn drop(&mut self) {
        system::sweep(self.0);
        let mut children = lock(&CHILDREN);
        children.retain(|id| *id != self.0);
        system::tell_warden(&children);
    }
}

#[cfg(unix)]
mod system {
    use crate::system::leftovers::lock;
    use rustix::process::{Pid, Signal, kill_process_group};
    use std::io::Write;
    use std::os::unix::process::CommandExt;
    use std::process::{Child, Command, Stdio};
    use std::sync::Mutex;

    /// No code of ours runs after SIGKILL, so a second process stands by. It keeps the latest list
    /// of groups, and kills them when its input closes, which the system does as we die.
    const WARDEN: &str = "trap '' HUP INT QUIT TERM; groups=
        while read -r line; do groups=$line; done
        for group in $groups; do kill -9 -$group; done";

    static STANDING_BY: Mutex<Option<Child>> = Mutex::new(None);

    pub(super) fn tell_warden(groups: &[u32]) {
        let mut warden = lock(&STANDING_BY);
        if warden.as_mut().is_none_or(|warden| !matches!(warden.try_wait(), Ok(None))) {
            let mut shell = Command::new("/bin/sh");
            shell.args(["-c", WARDEN]).current_dir("/").env_clear().process_group(0);
            shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
            // On a system with no shell, an orderly exit still ends the children.
            *warden = shell.spawn().ok();
        }
        if let Some(input) = warden.as_mut().and_then(|warden| warden.stdin.as_mut()) {
            let list: Vec<_> = groups.iter().map(u32::to_string).collect();
            let _ = input.write_all((list.join(" ") + "\n").as_bytes());
        }
    }

    pub(super) fn dismiss_warden() {
        if let Some(mut warden) = lock(&STANDING_BY).take() {
            let _ = warden.kill().and_then(|()| warden.wait());
        }
    }

    pub(super) fn isolate(command: &mut Command) {
        command.process_group(0);
    }

    fn signal(id: u32, signal: Signal) {
        if let Some(group) = Pid::from_raw(id.cast_signed()) {
            let _ = kill_process_group(group, signal);
        }
    }

    pub(super) fn terminate(id: u32) {
        signal(id, Signal::TERM);
    }

    pub(super) fn kill(id: u32) {
        signal(id, Signal::KILL);
    }

    /// Ends what a child, which may have exited, left running.
    pub(super) use kill as sweep;
}

#[cfg(windows)]
mod system {
    use std::os::windows::process::CommandExt;
    use std::process::Command;

    pub(super) fn tell_warden(_groups: &[u32]) {}

    pub(super) fn dismiss_warden() {}

    pub(super) fn isolate(command: &mut Command) {
        const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;
        command.creation_flags(CREATE_NEW_PROCESS_GROUP);
    }

    pub(super) fn kill(id: u32) {
        let _ = Command::new("taskkill").args(["/T", "/F", "/PID", &id.to_string()]).output();
    }

    /// A console program has no polite end here.
    pub(super) use kill as terminate;

    /// A tree is known only while its root lives.
    pub(super) fn sweep(_id: u32) {}
}
