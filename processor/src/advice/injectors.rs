//! The built-in answers to advice injectors.

use septet_core::{Digest, Felt, Injector, StarkField, Word, ZERO_WORD, rpo};
use winter_math::fft;

use super::{Advice, Work, falcon, square_root};
use crate::{
    Fault, State, extension::Quad, field::elements_at, memory::address, operands::u32_operand,
};

const SMT_DEPTH: u64 = 64;

impl Advice {
    /// Carries out an injector. `amend` has the last word on what goes on the advice stack.
    pub(crate) fn inject(
        &mut self,
        injector: Injector,
        state: &State,
        work: &mut Work,
        amend: impl FnOnce(Result<Vec<Felt>, Fault>) -> Result<Vec<Felt>, Fault>,
    ) -> Result<(), Fault> {
        let cells = state.window();
        let word = |cell| elements_at::<4>(cells, cell);
        match injector {
            Injector::MerkleNodeMerge => {
                work.spend(Work::PERMUTATION)?;
                self.merge(word(4), word(0));
            }
            Injector::MemToMap => {
                let values =
                    self.read_memory(state, address(cells[4])?, address(cells[5])?, work)?;
                self.insert(word(0).into(), values);
            }
            Injector::HdwordToMap { domain } => {
                work.spend(Work::PERMUTATION)?;
                let key = rpo::merge(word(4), word(0), domain);
                self.insert(key.into(), elements_at::<8>(cells, 0).to_vec());
            }
            Injector::HpermToMap => {
                work.spend(Work::PERMUTATION)?;
                let key = rpo::digest(&rpo::permute(elements_at(cells, 0)));
                self.insert(key.into(), elements_at::<8>(cells, 0).to_vec());
            }
            _ => {
                let hint = amend(self.hint(injector, state, work))?;
                self.push(&hint);
            }
        }
        Ok(())
    }

    fn hint(&self, injector: Injector, state: &State, work: &mut Work) -> Result<Vec<Felt>, Fault> {
        let cells = state.window();
        let count_bits = |count: fn(u32) -> u32| Ok(vec![count(u32_operand(cells[0], 0)?).into()]);
        match injector {
            Injector::MerkleNodeToStack => {
                Ok(self.node(elements_at(cells, 2), cells[0], cells[1], work)?.to_vec())
            }
            Injector::MapValueToStack { include_len, key_offset } => {
                let key = state.stack_word(key_offset.into());
                let values =
                    self.lookup(key.ok_or(Fault::Injector("the key is below cell 15"))?)?;
                work.spend(values.len() as u64)?;
                let length = include_len.then(|| Felt::new(values.len() as u64));
                Ok(length.iter().chain(values).copied().collect())
            }
            Injector::U64Div => divide(u64_at(cells, 2)?, u64_at(cells, 0)?),
            Injector::Ext2Inv => {
                work.spend(Work::INVERSE)?;
                let Quad(constant, linear) =
                    Quad::at(cells, 0).inverse().ok_or(Fault::DivisionByZero)?;
                Ok(vec![constant, linear])
            }
            Injector::Ext2Intt => self.interpolate(state, work),
            Injector::SmtPeek => {
                Ok(self.smt_value(elements_at(cells, 4), elements_at(cells, 0), work)?.to_vec())
            }
            Injector::U32Clz => count_bits(u32::leading_zeros),
            Injector::U32Ctz => count_bits(u32::trailing_zeros),
            Injector::U32Clo => count_bits(u32::leading_ones),
            Injector::U32Cto => count_bits(u32::trailing_ones),
            Injector::ILog2 => {
                Ok(vec![cells[0].checked_ilog2().ok_or(Fault::LogarithmOfZero)?.into()])
            }
            Injector::SmtGet | Injector::SmtSet => Err(Fault::Injector(
                "`adv.push_smtget` and `adv.push_smtset` have no defined result; use `adv.push_smtpeek`",
            )),
            Injector::FalconSignature => {
                work.spend(Work::SIGNATURE)?;
                falcon::sign(self.lookup(elements_at(cells, 0))?, elements_at(cells, 4))
            }
            Injector::ModularSqrt => square_root::hint(state, work),
            _ => Err(Fault::Injector("this injector is not supported")),
        }
    }

    fn node(&self, root: Word, depth: u64, index: u64, work: &mut Work) -> Result<Word, Fault> {
        // A greater depth is refused, for a reason of its own.
        work.spend(depth.min(SMT_DEPTH) * Work::MERKLE_LEVEL)?;
        Ok(self.open(root, depth, index)?.0)
    }

    fn lookup(&self, key: Word) -> Result<&[Felt], Fault> {
        let key = Digest::from(key);
        self.get(key).ok_or(Fault::AdviceKey(key))
    }

    /// The elements of the words from `start` up to, but not including, `end`.
    fn read_memory(
        &self,
        state: &State,
        start: u32,
        end: u32,
        work: &mut Work,
    ) -> Result<Vec<Felt>, Fault> {
        let words = end.checked_sub(start).ok_or(Fault::MemoryRange(start, end))?;
        self.check_room(4 * u64::from(words))?;
        work.spend(4 * u64::from(words))?;
        Ok((start..end).flat_map(|at| state.memory().word(at)).map(Felt::new).collect())
    }

    /// For `[wanted, size, address]`: the first coefficients of the polynomial over the extension
    /// whose `size` values are in memory, two to a word.
    fn interpolate(&self, state: &State, work: &mut Work) -> Result<Vec<Felt>, Fault> {
        let &[wanted, size, start, ..] = state.window();
        if size < 2 || !size.is_power_of_two() || size.ilog2() >= Felt::TWO_ADICITY {
            return Err(Fault::Injector("the number of values is no power of two from 2 to 2^31"));
        }
        if wanted == 0 || wanted > size {
            return Err(Fault::Injector("the number of coefficients is 0 or above that of values"));
        }
        let (start, end) = (address(start)?, address(start + size / 2)?);
        let written = (start..end).take_while(|&at| state.memory().is_written(at)).count() as u64;
        work.spend(written)?;
        if written < size / 2 {
            return Err(Fault::Injector("some of the values were never written to memory"));
        }
        let elements = self.read_memory(state, start, end, work)?;
        work.spend(size * u64::from(size.ilog2()))?;
        // The points lie in the base field, so each coordinate is interpolated on its own.
        let twiddles = fft::get_inv_twiddles::<Felt>(size as usize);
        let [constant, linear] = [0, 1].map(|coordinate| {
            let mut values: Vec<Felt> = elements[coordinate..].iter().step_by(2).copied().collect();
            fft::interpolate_poly(&mut values, &twiddles);
            values
        });
        Ok((0..wanted as usize).flat_map(|i| [constant[i], linear[i]]).collect())
    }

    /// A leaf of a sparse tree is the hash of its keys and values, which the advice map lists.
    fn smt_value(&self, root: Word, key: Word, work: &mut Work) -> Result<Word, Fault> {
        let leaf = self.node(root, SMT_DEPTH, key[3].as_int(), work)?;
        if leaf == ZERO_WORD {
            return Ok(ZERO_WORD);
        }
        let entries = self.lookup(leaf)?;
        if entries.len() % 8 != 0 {
            return Err(Fault::Injector("the tree's leaf is no list of keys and values"));
        }
        work.spend(entries.len() as u64)?;
        let (words, _) = entries.as_chunks::<4>();
        Ok(words.chunks(2).find(|entry| entry[0] == key).map_or(ZERO_WORD, |entry| entry[1]))
    }
}

/// The number whose high half is in cell `at`, above its low half.
fn u64_at(cells: &[u64], at: usize) -> Result<u64, Fault> {
    Ok(u64::from(u32_operand(cells[at], 0)?) << 32 | u64::from(u32_operand(cells[at + 1], 0)?))
}

/// The quotient, then the remainder, each with its low half first.
fn divide(dividend: u64, divisor: u64) -> Result<Vec<Felt>, Fault> {
    let quotient = dividend.checked_div(divisor).ok_or(Fault::DivisionByZero)?;
    let halves = |value: u64| [value as u32, (value >> 32) as u32].map(Felt::from);
    Ok([halves(quotient), halves(dividend % divisor)].concat())
}
