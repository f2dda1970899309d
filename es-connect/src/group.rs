//! A child together with all that it starts, known by the child's id.

pub(super) use system::{isolate, kill, sweep, terminate};

#[cfg(unix)]
mod system {
    use rustix::process::{Pid, Signal, kill_process_group};
    use std::os::unix::process::CommandExt;

    /// Has the child lead a group of its own.
    pub(crate) fn isolate(command: &mut std::process::Command) {
        command.process_group(0);
    }

    fn signal(id: u32, signal: Signal) {
        if let Some(group) = Pid::from_raw(id.cast_signed()) {
            let _ = kill_process_group(group, signal);
        }
    }

    pub(crate) fn terminate(id: u32) {
        signal(id, Signal::TERM);
    }

    pub(crate) fn kill(id: u32) {
        signal(id, Signal::KILL);
    }

    /// Ends what a child that has just exited left running.
    pub(crate) use kill as sweep;
}

#[cfg(windows)]
mod system {
    use std::os::windows::process::CommandExt;
    use std::process::Command;

    pub(crate) fn isolate(command: &mut Command) {
        const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;
        command.creation_flags(CREATE_NEW_PROCESS_GROUP);
    }

    pub(crate) fn kill(id: u32) {
        let _ = Command::new("taskkill").args(["/T", "/F", "/PID", &id.to_string()]).output();
    }

    /// A console program has no polite end here.
    pub(crate) use kill as terminate;

    /// A tree is known only while its root lives.
    pub(crate) fn sweep(_id: u32) {}
}
