//! What the code does between two stops.
//!
//! A stop costs tens of microseconds in a virtual machine. So one step takes all the instructions
//! that are settled by the registers at its start: it ends before a branch, and before an address
//! made from a register that the step has changed. A branch is a step of its own.

use std::{collections::BTreeSet, fs::File, os::unix::fs::FileExt};

use iced_x86::{Decoder, FlowControl, InstructionInfoFactory, Mnemonic, OpAccess, Register};
use nix::libc::user_regs_struct;

use crate::Result;

#[derive(Default)]
pub struct Step {
    /// The registers from which its addresses are made, by their numbers.
    pointers: BTreeSet<usize>,
    /// The address and first byte of the instruction after it, unless it is a branch.
    pub end: Option<(u64, u8)>,
    pub is_system_call: bool,
    pub instructions: u64,
    /// How many of them are `vaesenc` on 256 or 512 bits.
    pub wide_aes: u64,
}

impl Step {
    pub fn at(mut address: u64, memory: &File) -> Result<Self> {
        let (mut step, mut changed) = (Self::default(), BTreeSet::new());
        let mut factory = InstructionInfoFactory::new();
        loop {
            let mut bytes = [0; 15];
            let len = memory.read_at(&mut bytes, address)?;
            let instruction = Decoder::with_ip(64, &bytes[..len], address, 0).decode();
            let info = factory.info(&instruction);

            let mut pointers = Vec::from_iter(
                (info.used_memory().iter()).flat_map(|access| [access.base(), access.index()]),
            );
            if instruction.is_invalid() || pointers.iter().any(|r| r.is_vector_register()) {
                return Err(format!("cannot follow the instruction at {address:#x}").into());
            }
            if instruction.is_string_instruction() {
                pointers.push(Register::RCX);
            }
            let pointers = BTreeSet::from_iter(pointers.into_iter().filter_map(number));

            let is_branch = instruction.flow_control() != FlowControl::Next;
            if step.instructions > 0 && (is_branch || !pointers.is_disjoint(&changed)) {
                step.end = Some((address, bytes[0]));
                return Ok(step);
            }
            step.pointers.extend(pointers);
            step.instructions += 1;
            if is_branch {
                step.is_system_call = instruction.mnemonic() == Mnemonic::Syscall;
                return Ok(step);
            }
            let is_aes = instruction.mnemonic() == Mnemonic::Vaesenc;
            step.wide_aes += u64::from(is_aes && !instruction.op0_register().is_xmm());

            // These move the stack pointer by a constant.
            let moves_stack = matches!(instruction.mnemonic(), Mnemonic::Push | Mnemonic::Pop);
            changed.extend(
                (info.used_registers().iter())
                    .filter(|used| !matches!(used.access(), OpAccess::Read | OpAccess::CondRead))
                    .filter(|used| !(moves_stack && used.register() == Register::RSP))
                    .filter_map(|used| number(used.register())),
            );
            address = instruction.next_ip();
        }
    }

    pub fn has_same_addresses(&self, a: &user_regs_struct, b: &user_regs_struct) -> bool {
        let [a, b] = [a, b].map(|r| {
            [
                r.rax, r.rcx, r.rdx, r.rbx, r.rsp, r.rbp, r.rsi, r.rdi, r.r8, r.r9, r.r10, r.r11,
                r.r12, r.r13, r.r14, r.r15,
            ]
        });
        self.pointers.iter().all(|&number| a[number] == b[number])
    }
}

fn number(register: Register) -> Option<usize> {
    (register.is_gpr()).then(|| register.full_register().number())
}
