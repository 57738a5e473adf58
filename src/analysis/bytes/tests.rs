//! The searches against brute force, on ciphers of the same shape with blocks of 16 bits.

use alloc::{collections::BTreeMap, vec, vec::Vec};

use super::{
    ActiveSboxes, ByteModel, Kind, MAX_WORK,
    counts::Searches,
    impossible::{Pattern, longest},
    keyed::{KeyedCredit, Uniform},
    ladder::Ladder,
    model::{Model, SBox},
    search::{Prices, PsiCredit},
    table::Table,
    weight::{AES_SBOX, CLUSTER, weight_of},
};
use crate::{
    algebra::{Element, Field, Matrix},
    analysis::{
        Carried,
        bit_form::pack,
        bits::walsh_hadamard,
        random::Random,
        trails::tests::{small_psis, transitions},
    },
    permutation::{Function, Map, families::default_psi},
    primitives::sbox::SBOX,
};

const NEVER: u8 = 100;

/// A cipher on two halves of 8 bits, whose "bytes" are elements of GF(4) or GF(16).
struct Small {
    map: Map,
    /// Each of Ψ's S-boxes counts as one, as B's this small have next to no weight of their own.
    models: [Model; 2],
}

impl Small {
    fn all() -> Vec<Self> {
        let mut maps = small_psis();
        maps.retain(|map| map.field().order() > 2);
        maps.splice(0..0, like_the_real_ones());
        let ciphers = maps.into_iter().enumerate().filter_map(|(i, map)| {
            // Mostly two words, but also four, where it matters which way F moves them.
            let word_len = if i % 4 == 3 { 1 } else { map.n() / 2 };
            let mut models = Model::pair(&map, word_len, &|| false).ok()?;
            let sboxes = models.iter_mut().flat_map(|model| &mut model.sboxes);
            sboxes.for_each(|sbox| sbox.weight = AES_SBOX);
            Some(Self { map, models })
        });
        ciphers.collect()
    }

    fn point(&self, half: usize) -> Vec<Element> {
        self.map.field().point_at(half).take(self.map.n()).collect()
    }

    fn psi(&self) -> Vec<usize> {
        let image = |x| {
            pack(
                self.map.field(),
                &self.map.evaluate(&self.point(x)).unwrap(),
            )
        };
        (0..256).map(|x| image(x) as usize).collect()
    }

    fn word_bits(&self) -> usize {
        8 / self.models[0].words()
    }

    /// The input of one of Ψ's S-boxes.
    fn read(&self, sbox: &SBox, half: usize) -> Element {
        let terms = sbox.reads[0].iter().zip(self.point(half));
        terms.fold(0, |sum, (&a, x)| sum ^ self.map.field().mul(a.into(), x))
    }

    /// Ψ's active S-boxes, for this difference at its input or this mask on the bits of its output.
    fn active_in_psi(&self, carried: Carried, input: usize, output: usize) -> u8 {
        let field = self.map.field();
        let sboxes = self.models[0].sboxes.iter().filter(|sbox| match carried {
            Carried::Differences => self.read(sbox, input) != 0,
            Carried::Masks => sbox.writes.iter().any(|column| {
                field.elements().any(|factor| {
                    let added = column.iter().map(|&c| field.mul(c.into(), factor));
                    (pack(field, &Vec::from_iter(added)) as usize & output).count_ones() % 2 == 1
                })
            }),
        });
        sboxes.count() as u8
    }

    /// After each F, the true fewest active S-boxes that lead from one of the `inputs` to each of the
    /// 2^16 states. It uses Ψ's real table, and a B may be anything with the right branch number.
    fn brute_force(&self, carried: Carried, inputs: &[usize], rounds: usize) -> Vec<Vec<u8>> {
        let (model, word_bits) = (&self.models[0], self.word_bits());
        let nonzero = |word| self.point(word).iter().filter(|&&x| x != 0).count() as u8;
        let nonzero = Vec::from_iter((0..1 << word_bits).map(nonzero));
        let mut table: Vec<Vec<(usize, u8)>> = Vec::new();
        for (a, images) in transitions(&self.map, carried).into_iter().enumerate() {
            table.push(Vec::from_iter(
                images
                    .into_iter()
                    .map(|b| (b, self.active_in_psi(carried, a, b))),
            ));
        }
        // L is the low byte of a state.
        let mut costs = vec![NEVER; 1 << 16];
        inputs.iter().for_each(|&input| costs[input] = 0);
        let mut fewest = Vec::new();
        for round in 1..=rounds {
            for word in 0..model.words() {
                // Word i of F comes from word i + 1 of its input.
                let (input, output) = ((word + 1) % model.words(), word);
                let (read, written) = match carried {
                    Carried::Differences => (input, output),
                    Carried::Masks => (output, input),
                };
                let mut next = vec![NEVER; 1 << 16];
                for (state, &cost) in reached(&costs) {
                    let sum = (state ^ state >> 8) >> (read * word_bits) & ((1 << word_bits) - 1);
                    for added in 0..if sum == 0 { 1 } else { 1 << word_bits } {
                        let active = nonzero[sum] + nonzero[added];
                        if active == 0 || usize::from(active) > model.word_len {
                            let after = state ^ (0x101 * added) << (written * word_bits);
                            next[after] = next[after].min(cost + active);
                        }
                    }
                }
                costs = next;
            }
            fewest.push(costs.clone());
            if round == rounds {
                break;
            }
            let mut next = vec![NEVER; 1 << 16];
            for (state, &cost) in reached(&costs) {
                for &(image, active) in &table[state & 255] {
                    let after = state & !255 | image;
                    next[after] = next[after].min(cost + active);
                }
            }
            costs = next;
        }
        fewest
    }

    /// The whole codebook without the last Ψ, with a random permutation for each box B.
    fn codebook(&self, rounds: usize, random: &mut Random) -> Vec<usize> {
        let (psi, words, word_bits) = (self.psi(), self.models[0].words(), self.word_bits());
        let mut states = Vec::from_iter(0..1 << 16);
        for round in 0..rounds {
            let mut f = [0; 256];
            for word in 0..words {
                let mut images = Vec::from_iter(0..1 << word_bits);
                images.sort_by_cached_key(|_| random.bytes::<2>());
                for (sum, added) in f.iter_mut().enumerate() {
                    let read = (sum >> ((word + 1) % words * word_bits)) % images.len();
                    *added |= images[read] << (word * word_bits);
                }
            }
            for state in &mut states {
                if round > 0 {
                    *state = *state & !255 | psi[*state & 255];
                }
                *state ^= 0x101 * f[(*state ^ *state >> 8) & 255];
            }
        }
        states
    }

    fn members(&self, pattern: Pattern) -> Vec<usize> {
        let (field, bytes) = (self.map.field(), pattern.bytes());
        if pattern.is_single() {
            let witness = pattern.witness().iter().map(|&element| element.into());
            return vec![pack(field, &Vec::from_iter(witness)) as usize];
        }
        let member = |index| {
            let values = Vec::from_iter(field.point_at(index).take(8));
            let block = bytes
                .iter()
                .map(|number| number.map_or(0, |number| values[number]));
            pack(field, &Vec::from_iter(block)) as usize
        };
        let count = bytes.iter().flatten().max().unwrap() + 1;
        (1..field.points(count) as usize).map(member).collect()
    }
}

fn reached(costs: &[u8]) -> impl Iterator<Item = (usize, &u8)> {
    costs.iter().enumerate().filter(|&(_, &cost)| cost < NEVER)
}

/// The default's shape with one S-box and with two, and a shape that mixes the S-boxes' outputs.
fn like_the_real_ones() -> [Map; 3] {
    let map = |order, outer: &[&[Element]], a: &[&[Element]], psi: &[&str]| {
        let field = Field::new(order).unwrap();
        let [outer, a] = [outer, a].map(|rows| Matrix::from_rows(&field, rows).unwrap());
        let psi = Function::from_expressions(&field, a.height(), psi, &[]).unwrap();
        let map = Map::new(outer, a, psi).unwrap();
        assert!(map.check().unwrap().is_complete());
        map
    };
    let first_word: &[&[Element]] = &[&[1, 0, 0, 0], &[0, 1, 0, 0]];
    let rotating: &[&[Element]] = &[&[0, 0, 1, 0], &[0, 0, 0, 1], &[0, 1, 1, 0], &[1, 0, 0, 1]];
    [
        map(16, &[&[0, 1], &[1, 1]], &[&[1, 0]], &["x1 + x1^14", "0"]),
        map(
            4,
            rotating,
            first_word,
            &["x1 + x1^2", "x2 + x2^2", "0", "0"],
        ),
        map(
            4,
            rotating,
            first_word,
            &["x1 + x1^2 + x2^2", "x2 + x1^2 + 2*x2^2", "0", "0"],
        ),
    ]
}

#[test]
fn no_real_trail_beats_a_bound_and_many_meet_it() {
    const ROUNDS: usize = 5;
    let (mut met, mut with_credit) = (0, 0);
    for small in &Small::all()[..16] {
        for model in &small.models {
            let costs = small.brute_force(model.carried, &Vec::from_iter(1..1 << 16), ROUNDS);
            let truth = Vec::from_iter(
                costs
                    .iter()
                    .map(|costs| u32::from(*costs.iter().min().unwrap())),
            );
            let search = |psi, max_work| {
                let mut ladder = Ladder::new(Prices::of_sboxes(model, psi), None, max_work);
                (2..=ROUNDS).for_each(|_| _ = ladder.climb(model, 0, &|| false));
                Vec::from_iter(ladder.bounds[1..].iter().map(|bound| bound.sboxes()))
            };
            // A search that is cut short must stay sound.
            for bounds in [0, 3000, MAX_WORK].map(|max_work| search(PsiCredit::All, max_work)) {
                let is_sound = bounds
                    .iter()
                    .zip(&truth)
                    .all(|(bound, truth)| bound <= truth);
                assert!(is_sound, "{bounds:?} {truth:?} {model:?}");
            }
            if search(PsiCredit::All, MAX_WORK) == truth {
                met += 1;
                with_credit += u32::from(search(PsiCredit::None, MAX_WORK) != truth);
            }
        }
    }
    // Bounds far below the truth would hide a mistake.
    assert!(met >= 20 && with_credit >= 6, "{met} {with_credit}");
}

#[test]
fn without_work_the_rounds_needed_are_those_of_the_boxes_and_not_exact() {
    let model = ByteModel::new(&default_psi(8).unwrap()).unwrap();
    let searches = Searches {
        max_work: 0,
        ..model.searches(&|| false)
    };
    let active = ActiveSboxes::search(&searches, &|_| {});
    assert_eq!(
        (
            active.rounds_needed(),
            active.rounds_needed_with_clustering()
        ),
        (8, 8)
    );
    assert!(!active.is_rounds_needed_exact() && !active.is_rounds_needed_with_clustering_exact());
}

#[test]
fn where_the_work_runs_out_the_bounds_go_on_rising_and_keep_their_order() {
    let model = ByteModel::new(&default_psi(8).unwrap()).unwrap();
    let searches = Searches {
        max_work: MAX_WORK / 100,
        ..model.searches(&|| false)
    };
    let active = ActiveSboxes::search(&searches, &|_| {});
    let [all, keyed] =
        [Kind::Differential, Kind::KeyedDifferential].map(|kind| active.bounds(kind));
    assert!(all[3].is_exact() && !all[15].is_exact());
    assert!(all[15].weight >= 2 * all[7].weight && all[7].weight >= 2 * all[3].weight);
    assert!(all.is_sorted_by_key(|bound| bound.weight));
    assert!(
        keyed
            .iter()
            .zip(all)
            .all(|(keyed, all)| keyed.weight <= all.weight)
    );
}

#[test]
fn pruning_by_inner_rounds_changes_no_keyed_count() {
    const ROUNDS: usize = 5;
    let mut between = 0;
    for small in &Small::all()[..16] {
        let model = &small.models[0];
        let search = |psi, inner| {
            let mut ladder = Ladder::new(Prices::of_sboxes(model, psi), inner, MAX_WORK);
            (2..=ROUNDS).for_each(|_| assert!(ladder.climb(model, 0, &|| false).is_exact()));
            ladder.weights()
        };
        let keyed = search(PsiCredit::Keyed, Some(search(PsiCredit::KeyedInside, None)));
        let of_f = search(PsiCredit::None, None);
        assert_eq!(keyed, search(PsiCredit::Keyed, Some(of_f.clone())));
        let all = search(PsiCredit::All, None);
        assert!((0..=ROUNDS).all(|r| (of_f[r]..=all[r]).contains(&keyed[r])));
        between += u32::from(keyed != of_f && keyed != all);
    }
    assert!(between > 0, "the keyed count must differ from both");
}

#[test]
fn the_keyed_credit_counts_the_inputs_that_are_uniform_whatever_the_last_round_read() {
    let mut random = Random::new(2);
    let mut credits = [0; 3];
    for small in Small::all() {
        let (model, field, psi) = (&small.models[0], small.map.field(), small.psi());
        let mut credit = KeyedCredit::new(model);
        let bytes = |mask: u16| {
            let full = (0..model.len).map(|i| (mask >> i & 1) * (field.order() - 1) as Element);
            let full = pack(field, &Vec::from_iter(full)) as usize;
            (0..256).filter(move |x| x & !full == 0)
        };
        let reads = |x: usize| {
            let read = |sbox| small.read(sbox, x);
            Vec::from_iter(model.sboxes.iter().map(read))
        };
        let reads = Vec::from_iter((0..256).map(reads));
        for _ in 0..6 {
            let [before, now] = [(); 2].map(|()| random.below(1 << model.len));
            let fixed = random.bytes::<2>().map(usize::from);
            // All inputs in this round that go with the inputs of the fixed bytes in the round before.
            let mut seen = BTreeMap::new();
            for x in bytes(before)
                .map(|x| x ^ fixed[0])
                .filter(|&x| reads[x] == reads[fixed[0]])
            {
                for t in bytes(now) {
                    *seen.entry(&reads[psi[x] ^ t ^ fixed[1]]).or_insert(0) += 1;
                }
            }
            let all = (1 << model.sboxes.len()) - 1;
            let count = credit.weight(Uniform { before, now }, all) / AES_SBOX;
            assert_eq!(seen.len() as u64, field.points(count as usize), "{model:?}");
            assert_eq!(seen.values().min(), seen.values().max());
            credits[count as usize] += 1;
        }
    }
    assert!(credits.iter().all(|&cases| cases > 0), "{credits:?}");
}

#[test]
fn impossible_differentials_and_zero_correlations_hold_for_whole_codebooks() {
    let mut random = Random::new(3);
    // Here a word is one element, so a box B may be any permutation.
    let mut ciphers = Small::all();
    ciphers.retain(|small| small.models[0].word_len == 1);
    let mut fails_later = [false; 2];
    for small in &ciphers[..8] {
        for model in &small.models {
            let found = longest(model, MAX_WORK, &|| false);
            let [inputs, outputs] = [found.input, found.output].map(|end| small.members(end));
            let mut holds = |rounds| {
                let codebook = small.codebook(rounds, &mut random);
                match model.carried {
                    Carried::Differences => inputs.iter().all(|a| {
                        (0..1 << 16).all(|x| !outputs.contains(&(codebook[x] ^ codebook[x ^ a])))
                    }),
                    Carried::Masks => outputs.iter().all(|b| {
                        let sign = |y: &usize| 1 - 2 * ((y & b).count_ones() & 1) as i32;
                        let mut spectrum = Vec::from_iter(codebook.iter().map(sign));
                        walsh_hadamard(&mut spectrum);
                        inputs.iter().all(|&a| spectrum[a] == 0)
                    }),
                }
            };
            assert!(
                found.rounds >= 3 && holds(found.rounds),
                "{found:?} {model:?}"
            );
            // A single pair is often missing by chance, so one failure of each kind is enough.
            let fails_later = &mut fails_later[model.carried as usize];
            *fails_later = *fails_later || !holds(found.rounds + 1);
        }
    }
    assert_eq!(
        fails_later, [true; 2],
        "one more round must show pairs and a correlation"
    );
}

#[test]
fn no_real_trail_joins_the_ends_of_a_witness_or_of_its_family() {
    let (mut singles, mut families) = (0, 0);
    for small in &Small::all()[..16] {
        for model in &small.models {
            let found = longest(model, MAX_WORK / 1000, &|| false);
            let [inputs, outputs] = [found.input, found.output].map(|end| small.members(end));
            assert!(inputs.contains(&small.members(found.input.single())[0]));
            assert!(outputs.contains(&small.members(found.output.single())[0]));
            assert!(!inputs.contains(&0) && !outputs.contains(&0));
            let costs = small.brute_force(model.carried, &inputs, found.rounds);
            let is_reached = |&output: &usize| costs[found.rounds - 1][output] < NEVER;
            assert!(!outputs.iter().any(is_reached), "{found:?} {model:?}");
            assert!(found.rounds >= 3);
            *if found.input.is_single() {
                &mut singles
            } else {
                &mut families
            } += 1;
        }
    }
    assert!(singles >= 4 && families >= 4, "{singles} {families}");
}

#[test]
fn a_search_for_impossible_ends_says_when_it_ran_out_of_work() {
    let model = &ByteModel::new(&default_psi(4).unwrap()).unwrap().models[0];
    let [without, with] = [0, MAX_WORK].map(|max_work| longest(model, max_work, &|| false));
    assert!(without.is_cut_short && without.rounds < 4);
    assert!(!with.is_cut_short && with.rounds == 4);
}

/// A cluster weighs at least as much as the largest sum of fifth powers in a row or a column of the table.
#[test]
fn the_weights_of_box_b_follow_from_the_aes_sbox() {
    let field = Field::new(256).unwrap();
    let sbox = Table::new(Matrix::build(&field, 256, 1, |y, _| SBOX[y].into()));
    for (carried, cluster) in [Carried::Differences, Carried::Masks]
        .into_iter()
        .zip(CLUSTER)
    {
        assert_eq!(sbox.least_weight(carried, &|| false), AES_SBOX);
        let chances = sbox.chances(carried);
        let sum = |start: usize, step: usize| -> f64 {
            (0..256)
                .map(|i| f64::from(chances[start + i * step]).powi(5))
                .sum()
        };
        let sums = (1..256).flat_map(|i| [sum(256 * i, 1), sum(i, 256)]);
        assert_eq!(weight_of(sums.fold(0.0, f64::max)), cluster);
    }
}
