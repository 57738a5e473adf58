// A plugin for qemu-aarch64 7.2. Before each line of output it prints, for the time since the last: a
// digest of every block of code run and every address used; the writes to DIT; and how many AES and
// PMULL instructions ran without DIT and with it.
#include <inttypes.h>
#include <stdio.h>

// Debian ships no header for plugins.
typedef uint64_t id;
void qemu_plugin_register_vcpu_tb_trans_cb(id, void (*)(id, void *));
void qemu_plugin_register_vcpu_tb_exec_cb(void *, void (*)(unsigned, void *), int, void *);
void qemu_plugin_register_vcpu_insn_exec_cb(void *, void (*)(unsigned, void *), int, void *);
void qemu_plugin_register_vcpu_mem_cb(void *, void (*)(unsigned, uint32_t, uint64_t, void *), int, int, void *);
void qemu_plugin_register_vcpu_syscall_cb(id, void *);
uint64_t qemu_plugin_tb_vaddr(void *);
size_t qemu_plugin_tb_n_insns(void *);
void *qemu_plugin_tb_get_insn(void *, size_t);
const uint32_t *qemu_plugin_insn_data(void *);
enum { NO_REGISTERS = 0, READS_AND_WRITES = 3, WRITE_SYSCALL = 64 };
int qemu_plugin_version = 1;

static uint64_t digest, writes, keyed[2];
// A plugin cannot read registers. The script checks that writes to DIT set and clear it in turn.
static int dit;

static void mix(uint64_t value) {
    digest = (digest ^ digest >> 32 ^ value) * 0x9e3779b97f4a7c15;
}

static void on_block(unsigned cpu, void *address) { mix((uint64_t)address); }
static void on_access(unsigned cpu, uint32_t info, uint64_t address, void *data) { mix(address); }
static void on_write_to_dit(unsigned cpu, void *data) { dit = !dit, writes++; }
static void on_keyed_instruction(unsigned cpu, void *data) { keyed[dit]++; }

static void on_syscall(id plugin, unsigned cpu, int64_t number) {
    if (number != WRITE_SYSCALL) return;
    dprintf(1, "%016" PRIx64 " %" PRIu64 " %" PRIu64 " %" PRIu64 " ", digest, writes, keyed[0], keyed[1]);
    digest = writes = keyed[0] = keyed[1] = 0;
}

static void on_translation(id plugin, void *block) {
    qemu_plugin_register_vcpu_tb_exec_cb(block, on_block, NO_REGISTERS, (void *)qemu_plugin_tb_vaddr(block));
    for (size_t i = 0; i < qemu_plugin_tb_n_insns(block); i++) {
        void *instruction = qemu_plugin_tb_get_insn(block, i);
        uint32_t code = *qemu_plugin_insn_data(instruction);
        qemu_plugin_register_vcpu_mem_cb(instruction, on_access, NO_REGISTERS, READS_AND_WRITES, NULL);
        if ((code & 0xffffffe0) == 0xd51b42a0)
            qemu_plugin_register_vcpu_insn_exec_cb(instruction, on_write_to_dit, NO_REGISTERS, NULL);
        int aes = (code & 0xffffcc00) == 0x4e284800, pmull = (code & 0xbfe0fc00) == 0x0ee0e000;
        if (aes || pmull)
            qemu_plugin_register_vcpu_insn_exec_cb(instruction, on_keyed_instruction, NO_REGISTERS, NULL);
    }
}

int qemu_plugin_install(id plugin, const void *info, int argc, char **argv) {
    qemu_plugin_register_vcpu_tb_trans_cb(plugin, on_translation);
    qemu_plugin_register_vcpu_syscall_cb(plugin, on_syscall);
    return 0;
}
