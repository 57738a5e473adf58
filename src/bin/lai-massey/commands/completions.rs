//! `completions`: the script that teaches a shell this command.

use crate::{
    error::{Result, Status},
    io::output,
};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lai-massey completions bash > ~/.local/share/bash-completion/completions/lai-massey
  lai-massey completions fish > ~/.config/fish/completions/lai-massey.fish
  lai-massey completions zsh > ~/.zfunc/_lai-massey")]
pub struct Args {
    /// The shell to write the script for
    shell: clap_complete::Shell,
}

pub fn run(args: Args, mut command: clap::Command) -> Result<Status> {
    // Through a buffer, because the generator panics if a write fails.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "lai-massey", &mut script);
    output::text(&String::from_utf8_lossy(&script))?;
    Ok(Status::Yes)
}
