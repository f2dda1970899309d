//! Honouring `nohup`.

/// Calls `install`, which sets signal handlers. If this program was started with hang-ups
/// ignored, they still are afterwards.
pub fn keeping_hang_up_ignored<T>(install: impl FnOnce() -> T) -> T {
    #[cfg(unix)]
    // SAFETY: zeroes are a valid `sigaction`, and a null new action only reads the present one.
    let ignored = unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(libc::SIGHUP, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    };
    let installed = install();
    #[cfg(unix)]
    if ignored {
        // SAFETY: ignoring a signal runs no code.
        unsafe { libc::signal(libc::SIGHUP, libc::SIG_IGN) };
    }
    installed
}
