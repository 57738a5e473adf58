//! Steps through two runs of the constant-time program, on zeros and on random secrets. Both must run
//! the same instructions on the same addresses. Unlike Valgrind, this can run VAES.
//!
//! `single_step PROGRAM BACK_END...`, on x86-64 Linux. constant_time/traced.rs is the other side.

mod run;
mod step;

use std::{
    collections::{HashMap, hash_map::Entry},
    env,
    error::Error,
    mem::take,
};

use nix::libc::SYS_sched_yield;

use run::{BECOME_A_RUN, Event, Run, become_a_run};
use step::Step;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

#[derive(Default)]
struct Case {
    instructions: u64,
    wide_aes: u64,
    /// The first way in which the runs differed.
    difference: Option<String>,
}

/// Steps both runs up to the next mark, or until they differ.
fn compare(runs: &mut [Run; 2], steps: &mut HashMap<u64, Step>, case: &mut Case) -> Result<()> {
    while case.difference.is_none() {
        let (a, b) = (&runs[0].registers, &runs[1].registers);
        let step = match steps.entry(a.rip) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(Step::at(a.rip, &runs[0].memory)?),
        };
        if a.rip != b.rip {
            case.difference = Some(format!("a branch goes to {:#x} or {:#x}", a.rip, b.rip));
        } else if !step.has_same_addresses(a, b) {
            case.difference = Some(format!("an address differs after {:#x}", a.rip));
        } else if step.is_system_call && a.rax as i64 == SYS_sched_yield {
            break;
        } else {
            case.instructions += step.instructions;
            case.wide_aes += step.wide_aes;
            runs.iter_mut().try_for_each(|run| match step.end {
                Some((address, byte)) => run.run_to(address, byte),
                None => run.step(),
            })?;
        }
    }
    Ok(())
}

fn cases(runs: &mut [Run; 2]) -> Result<Vec<Case>> {
    let (mut cases, mut case) = (Vec::new(), Case::default());
    let (mut steps, mut is_watched) = (HashMap::new(), false);
    loop {
        match [runs[0].next_event()?, runs[1].next_event()?] {
            [Event::Mark, Event::Mark] => {
                is_watched = !is_watched;
                if is_watched {
                    compare(runs, &mut steps, &mut case)?;
                }
            }
            [Event::Line, Event::Line] => cases.push(take(&mut case)),
            [Event::Exit, Event::Exit] => return Ok(cases),
            events => return Err(format!("the runs are out of step: {events:?}").into()),
        }
    }
}

fn main() -> Result<()> {
    if env::args_os()
        .nth(1)
        .is_some_and(|first| first == BECOME_A_RUN)
    {
        return become_a_run();
    }
    let mut runs = [Run::start("/dev/zero")?, Run::start("/dev/urandom")?];
    let cases = cases(&mut runs)?;
    let [first, _] = runs;
    let lines = first.output()?;

    let mut passed = cases.len() == lines.lines().count();
    for (case, line) in cases.iter().zip(lines.lines()) {
        let (expected, name) = line.split_once(' ').ok_or("a case has no name")?;
        let ok = case.instructions > 0 && case.difference.is_some() == (expected == "differs");
        passed &= ok;
        println!(
            "{} {name}: {} instructions, {} wide vaesenc; {}",
            if ok { "ok    " } else { "FAILED" },
            case.instructions,
            case.wide_aes,
            case.difference.as_deref().unwrap_or("no difference"),
        );
    }
    passed.then_some(()).ok_or("a case failed".into())
}
