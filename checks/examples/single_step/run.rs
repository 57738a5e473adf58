//! One run of the program, under `ptrace`.

use std::{
    env,
    fs::File,
    io::read_to_string,
    os::unix::{fs::FileExt, process::CommandExt},
    process::{ChildStdout, Command, Stdio},
};

use nix::{
    libc::{ENOSYS, SYS_sched_yield, SYS_write, user_regs_struct},
    sys::{
        personality::{self, Persona},
        ptrace::{self, Options},
        signal::Signal,
        wait::{WaitStatus, waitpid},
    },
    unistd::Pid,
};

use crate::Result;

/// The first argument of a copy of this program that is to call [`become_a_run`].
pub const BECOME_A_RUN: &str = "--traced";

const BREAKPOINT: u8 = 0xcc;

/// Turns this process into the program that the other arguments name. It returns only an error.
pub fn become_a_run() -> Result<()> {
    let mut arguments = env::args_os().skip(2);
    let program = arguments.next().ok_or("name the program")?;
    personality::set(Persona::ADDR_NO_RANDOMIZE)?;
    ptrace::traceme()?;
    Err(Command::new(program).args(arguments).exec().into())
}

/// The system calls by which the program speaks to the tracer.
#[derive(Debug, PartialEq)]
pub enum Event {
    /// A watched part begins or ends.
    Mark,
    /// A case ends, as the line that names it is printed.
    Line,
    Exit,
}

pub struct Run {
    pid: Pid,
    stdout: ChildStdout,
    pub memory: File,
    pub registers: user_regs_struct,
}

impl Run {
    pub fn start(secrets: &str) -> Result<Self> {
        let mut child = Command::new(env::current_exe()?)
            .arg(BECOME_A_RUN)
            .args(env::args_os().skip(1))
            .stdin(File::open(secrets)?)
            .stdout(Stdio::piped())
            .spawn()?;
        let pid = Pid::from_raw(child.id().try_into()?);
        let registers = wait_for_trap(pid)?;
        ptrace::setoptions(
            pid,
            Options::PTRACE_O_TRACESYSGOOD | Options::PTRACE_O_EXITKILL,
        )?;
        Ok(Self {
            pid,
            stdout: child.stdout.take().ok_or("no output")?,
            memory: (File::options().read(true).write(true)).open(format!("/proc/{pid}/mem"))?,
            registers,
        })
    }

    /// Runs at full speed to the end of the next event.
    pub fn next_event(&mut self) -> Result<Event> {
        loop {
            ptrace::syscall(self.pid, None)?;
            match waitpid(self.pid, None)? {
                WaitStatus::PtraceSyscall(_) => self.registers = ptrace::getregs(self.pid)?,
                WaitStatus::Exited(_, 0) => return Ok(Event::Exit),
                other => return Err(format!("the program failed: {other:?}").into()),
            }
            let has_ended = self.registers.rax as i64 != -i64::from(ENOSYS);
            match self.registers.orig_rax as i64 {
                number if has_ended && number == SYS_sched_yield => return Ok(Event::Mark),
                number if has_ended && number == SYS_write => return Ok(Event::Line),
                _ => {}
            }
        }
    }

    /// Runs one instruction.
    pub fn step(&mut self) -> Result<()> {
        ptrace::step(self.pid, None)?;
        self.registers = wait_for_trap(self.pid)?;
        Ok(())
    }

    /// Runs up to the instruction at `address`, which begins with `byte`.
    pub fn run_to(&mut self, address: u64, byte: u8) -> Result<()> {
        self.memory.write_all_at(&[BREAKPOINT], address)?;
        ptrace::cont(self.pid, None)?;
        self.registers = wait_for_trap(self.pid)?;
        self.registers.rip -= 1;
        assert_eq!(self.registers.rip, address);
        self.memory.write_all_at(&[byte], address)?;
        Ok(ptrace::setregs(self.pid, self.registers)?)
    }

    pub fn output(self) -> Result<String> {
        Ok(read_to_string(self.stdout)?)
    }
}

fn wait_for_trap(pid: Pid) -> Result<user_regs_struct> {
    match waitpid(pid, None)? {
        WaitStatus::Stopped(_, Signal::SIGTRAP) => Ok(ptrace::getregs(pid)?),
        other => Err(format!("the program failed: {other:?}").into()),
    }
}
