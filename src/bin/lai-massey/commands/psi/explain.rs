//! The text report of `psi check`, in the paper's notation.

use lai_massey::permutation::{
    Case, Collision, Failure, Finding, Map, PartialVerdict, PsiFile, Shift, Theorem, limits::Limit,
};

use super::point;

/// The paper's letters for one form of map.
struct Letters {
    map: &'static str,
    outer: &'static str,
    inner: &'static str,
}

pub fn verdict(file: &PsiFile, verdict: &PartialVerdict) -> String {
    let map = file.map();
    let letters = match map.b() {
        None => Letters {
            map: "Ψ",
            outer: "M",
            inner: "ψ",
        },
        Some(_) => Letters {
            map: "F",
            outer: "T",
            inner: "Bᵗf",
        },
    };
    let Letters {
        map: name,
        outer,
        inner,
    } = letters;
    let (field, n, m) = (map.field(), map.n(), map.m());
    let permutes = verdict.permutation.as_ref().map(Finding::holds);
    let reasons = |finding: &Finding| match finding.shift {
        Shift::None => letters.unshifted(map, finding),
        _ if permutes == Ok(false) => vec![format!("{name} itself is not a permutation.")],
        Shift::MinusIdentity if field.characteristic() == 2 => {
            vec![format!("In characteristic 2, {name} − I is {name} + I.")]
        }
        _ => letters.shifted(map, finding),
    };
    let section = |title: &str, shift: &str, answer: &Result<Finding, Limit>| match answer {
        Ok(finding) => {
            let answer = if finding.holds() { "yes" } else { "no" };
            let lines =
                String::from_iter(reasons(finding).iter().map(|line| format!("\n  {line}")));
            format!("{title}: {answer} ({}){lines}", citation(finding))
        }
        Err(_) if permutes.is_err() && !shift.is_empty() => {
            format!("{title}: undecided\n  {name} itself may not be a permutation.")
        }
        Err(limit) => format!(
            "{title}: undecided\n  For {name}{shift}, {limit}.\n  Samples show no collision, which proves nothing."
        ),
    };
    [
        format!(
            "{name}(X) = {outer}(X + {inner}(AX)) over {field}, with n = {n} and m = {m}{}",
            modulus(file)
        ),
        section("permutation", "", &verdict.permutation),
        section("complete", " + I", &verdict.complete),
        section("orthomorphism", " − I", &verdict.orthomorphism),
    ]
    .join("\n\n")
}

/// A line that gives the field's modulus. A prime field needs none.
fn modulus(file: &PsiFile) -> String {
    let field = file.map().field();
    let (p, polynomial) = (field.characteristic(), field.modulus_polynomial());
    match (field.degree(), file.generator()) {
        (1, _) => String::new(),
        (_, None) => format!("\nThe modulus is {polynomial}."),
        (_, Some(generator)) => format!(
            "\nThe modulus is {polynomial}. Elements are printed as integers whose base-{p} digits \
             are their coefficients, so {generator} is {p}."
        ),
    }
}

fn citation(finding: &Finding) -> String {
    let mut citation = finding.theorem.to_string();
    if let Some(number) = finding.case.and_then(Case::number) {
        citation += &format!(", case {number}");
    }
    if finding.shift == Shift::MinusIdentity {
        citation += ", with −I for I";
    }
    if finding.theorem == Theorem::Theorem4_3 {
        citation += "; Theorem 4.1 for a linear ψ";
    }
    match finding.special_case {
        Some(lemma @ Theorem::Lemma2_3) => format!("{citation}; {lemma}, as ABᵗ = 0"),
        Some(lemma) => format!("{citation}; {lemma}, as m = 1"),
        None => citation,
    }
}

impl Letters {
    fn unshifted(&self, map: &Map, finding: &Finding) -> Vec<String> {
        self.reduced(map, &format!("g(x) = x + A{}(x)", self.inner), finding)
    }

    fn shifted(&self, map: &Map, finding: &Finding) -> Vec<String> {
        let Self { outer, inner, .. } = self;
        let sign = if finding.shift == Shift::PlusIdentity {
            '+'
        } else {
            '−'
        };
        let matrix = format!("{outer} {sign} I");
        let (relation, h) = match finding.case {
            Some(Case::FullRank) => ("n", format!("h₁(x) = x + A({matrix})⁻¹{outer}{inner}(x)")),
            Some(Case::LeastRank) => ("n − m", format!("h₂(x) = C{outer}{inner}(x)")),
            Some(Case::Between) => (
                "between n − m and n",
                format!("With P({matrix}) = QA, h(x) = Qx + P{outer}{inner}(x)"),
            ),
            _ => ("below n − m, so no case applies", String::new()),
        };
        let mut lines = vec![format!(
            "The rank of {matrix} is {}, which is {relation}.",
            finding.rank
        )];
        match &finding.collision {
            Some(collision) if collision.failure == Failure::Fibre => {
                lines.push(format!("{matrix} stacked on A has rank below n."));
                lines.extend(self.collision(collision));
            }
            _ => {
                if finding.case != Some(Case::FullRank) {
                    lines.push(format!("{matrix} stacked on A has rank n."));
                }
                lines.extend(self.reduced(map, &h, finding));
            }
        }
        lines
    }

    /// The lines that say whether g or h is a permutation, and how that was decided.
    fn reduced(&self, map: &Map, formula: &str, finding: &Finding) -> Vec<String> {
        let space = format!("{}^{}", map.field(), map.m());
        match &finding.collision {
            None => vec![
                format!("{formula} permutes {space}."),
                method(&finding.groups),
            ],
            Some(collision) => [
                vec![format!("{formula} does not permute {space}.")],
                self.collision(collision),
            ]
            .concat(),
        }
    }

    fn collision(&self, collision: &Collision) -> Vec<String> {
        let shift = match collision.shift {
            Shift::None => "",
            Shift::PlusIdentity => " + X",
            Shift::MinusIdentity => " − X",
        };
        vec![
            format!(
                "Collision: {}(X){shift} = {} at both",
                self.map,
                point::list(&collision.image)
            ),
            format!("  X = {}", point::list(&collision.first)),
            format!("  X = {}", point::list(&collision.second)),
        ]
    }
}

fn method(groups: &[Vec<usize>]) -> String {
    let names =
        |group: &Vec<usize>| Vec::from_iter(group.iter().map(|i| format!("x{}", i + 1))).join(", ");
    let groups = Vec::from_iter(groups.iter().map(|group| format!("{{{}}}", names(group))));
    match groups.len() {
        0 => "Decided by determinants: each variable can be solved for linearly.".into(),
        1 => format!("Decided at every value of {}.", groups[0]),
        2..=8 => format!(
            "Decided a group of variables at a time: {}.",
            groups.join(" ")
        ),
        count => format!("Decided a group of variables at a time, in {count} groups."),
    }
}
