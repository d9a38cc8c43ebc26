/* A qemu plugin. It prints the instructions that the main thread ran between one reading of the clock and the next. */
#include <inttypes.h>
#include <stddef.h>
#include <stdio.h>

enum { CLOCK_GETTIME_ARM64 = 113, NO_REGISTERS = 0 };
typedef uint64_t u64;
struct block;

/* Debian ships no header for the plugin interface. */
void qemu_plugin_register_vcpu_tb_trans_cb(u64 plugin, void (*callback)(u64, struct block *));
void qemu_plugin_register_vcpu_tb_exec_cb(struct block *, void (*callback)(unsigned, void *), int flags, void *data);
void qemu_plugin_register_vcpu_syscall_ret_cb(u64 plugin, void (*callback)(u64, unsigned, int64_t, int64_t));
size_t qemu_plugin_tb_n_insns(const struct block *);

int qemu_plugin_version = 1;
static u64 instructions;

static void on_run(unsigned thread, void *length) {
  if (thread == 0) instructions += (uintptr_t)length;
}

static void on_translation(u64 plugin, struct block *block) {
  qemu_plugin_register_vcpu_tb_exec_cb(block, on_run, NO_REGISTERS, (void *)qemu_plugin_tb_n_insns(block));
}

static void on_system_call(u64 plugin, unsigned thread, int64_t number, int64_t result) {
  if (thread == 0 && number == CLOCK_GETTIME_ARM64) {
    fprintf(stderr, "instructions %" PRIu64 "\n", instructions);
    instructions = 0;
  }
}

int qemu_plugin_install(u64 plugin, const void *info, int argc, char **argv) {
  qemu_plugin_register_vcpu_tb_trans_cb(plugin, on_translation);
  qemu_plugin_register_vcpu_syscall_ret_cb(plugin, on_system_call);
  return 0;
}
