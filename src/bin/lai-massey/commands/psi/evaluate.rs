//! `psi eval` and `psi invert`: the image or the preimage of a point.

use std::path::PathBuf;

use lai_massey::{
    algebra::Element,
    permutation::{self, Map, Shift},
};

use super::{blame, point};
use crate::{
    error::{Result, Status},
    io::{output, psi_file},
};

#[derive(clap::Args)]
pub struct Args {
    /// The Ψ file, or - for standard input
    file: PathBuf,
    /// n elements with commas or spaces between, or a half block as one word of hex; put -- before a
    /// list like -1,2. If the file names a generator a, also a list like a^3,a+1
    #[arg(required = true, allow_negative_numbers = true)]
    point: Vec<String>,
    /// Use Ψ(X) + X in place of Ψ(X)
    #[arg(long, conflicts_with = "minus_identity")]
    plus_identity: bool,
    /// Use Ψ(X) − X in place of Ψ(X)
    #[arg(long)]
    minus_identity: bool,
    /// Read the point as hex even though it has spaces
    #[arg(long)]
    hex: bool,
    /// Report in JSON
    #[arg(long)]
    json: bool,
}

type Operation =
    fn(&Map, Shift, &[Element]) -> std::result::Result<Vec<Element>, permutation::Error>;

/// Prints the result in the form that the point was given in.
pub fn run(args: Args, operation: Operation) -> Result<Status> {
    let file = psi_file::read(&args.file)?;
    let map = file.map();
    let shift = match (args.plus_identity, args.minus_identity) {
        (true, _) => Shift::PlusIdentity,
        (_, true) => Shift::MinusIdentity,
        _ => Shift::None,
    };
    let text = args.point.join(" ");
    let generator = point::generator_in(&text, &file).filter(|_| !args.hex);
    let is_hex = args.hex || generator.is_none() && point::can_only_be_hex(&text, map);
    let input = match generator {
        Some(_) => point::from_expressions(&text, &file),
        None if is_hex => point::from_hex(&text, map),
        None => point::from_list(&text, map),
    };
    let input = input.map_err(|error| error.at("POINT"))?;
    let result = operation(map, shift, &input).map_err(blame(&args.file, &file))?;
    if args.json {
        output::json(&serde_json::json!({
            "input": input,
            "output": result,
            "output_hex": point::to_hex(&result, map).ok(),
            "modulus_polynomial": map.field().modulus_polynomial(),
        }))?;
    } else {
        output::line(match generator {
            Some(generator) => point::to_expressions(&result, map.field(), generator),
            None if is_hex => point::to_hex(&result, map)?,
            None => point::list(&result),
        })?;
    }
    Ok(Status::Yes)
}
