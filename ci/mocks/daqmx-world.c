/* The boards and what is wired to them. Time passes at each call, sample by sample. */
#include <math.h>
#include <strings.h>

#include "daqmx.h"

const Model MODELS[BOARDS] = {
    {"Dev1", "PCIe-6363", 4, 32, 2e6, 1e6, 10e6, 100e6, true, true},
    {"Dev2", "PXIe-6738", 32, 0, 1e6, 0, 10e6, 100e6, false, true},
    {"Dev3", "PXIe-6537", 0, 0, 0, 0, 50e6, 200e6, false, true},
    {"Dev4", "PCI-6251", 2, 16, 2e6, 1e6, 10e6, 20e6, false, false},
};

World world = {.mirror_factor = 1};

enum { FRAME_NS = 33333333 };

/* Table I of Schuck et al. */
static const double INERTIA = 5.6e-9, FRICTION[] = {1.75e-4, 1.71e-4}, STIFFNESS[] = {2.04, 2.26};

static void move_mirrors(double seconds) {
  int steps = (int)ceil(seconds / 1e-7);
  double dt = seconds / steps * world.mirror_factor;
  for (int axis = 0; axis < 2; axis++) {
    double *volts = &world.mirror_volts[axis], *speed = &world.mirror_speed[axis], command = world.boards[1].ao[4 * axis];
    if (fabs(command - *volts) + fabs(*speed) < 1e-9) continue;
    for (int step = 0; step < steps; step++) {
      *speed += dt * (STIFFNESS[axis] * (command - *volts) - FRICTION[axis] * *speed) / INERTIA;
      *volts += dt * *speed;
    }
  }
}

static bool is_waiting(const Task *task) { return task && task->samples && task->state == STARTED && !task->error; }

static bool is_from(const char *terminal, const Task *leader, const char *signal) {
  char name[64];
  snprintf(name, sizeof name, "/%s/ao/%s", MODELS[leader->board].name, signal);
  return leader->kind == AO && !strcasecmp(terminal, name);
}

static bool has_own_clock(const Task *task) { return !strstr(task->clock, "SampleClock"); }

void begin(Task *task, int64_t at_ns) {
  task->began_ns = at_ns;
  for (int channel = 0; task->kind != AI && channel < task->channels; channel++) {
    char name[64];
    snprintf(name, sizeof name, task->kind == AO ? "%s/ao%d" : "%s/port%d", MODELS[task->board].name, task->index[channel]);
    task->records[channel] = open_record(world.folder, at_ns, name);
  }
  for (int i = 0; i < MAX_TASKS; i++) {
    Task *other = world.tasks[i];
    if (is_waiting(other) && !other->began_ns && (is_from(other->trigger, task, "StartTrigger") || is_from(other->clock, task, "SampleClock")))
      begin(other, at_ns);
  }
}

static void note(const char *what, int64_t at_ns) {
  if (world.log) fprintf(world.log, "%s %lld\n", what, (long long)at_ns);
}

/* A flash is logged with the frame that it passes, when that frame's flip began, and whether the shutter is open. */
static void drive_modulator(double volts, int64_t at_ns) {
  double before = world.boards[0].ao[0];
  if (world.log && volts != 0 && before == 0) {
    int64_t since_ns = 0;
    uint32_t frame = world.panel ? world.panel->showing(&since_ns) : 0;
    fprintf(world.log, "light %lld %u %lld %u\n", (long long)at_ns, frame, (long long)since_ns, world.boards[0].lines & 1);
  }
  if (volts == 0 && before != 0) note("dark", at_ns);
}

void set_analog(int board, int channel, double volts, int64_t at_ns) {
  if (board == 0 && channel == 0) drive_modulator(volts, at_ns);
  world.boards[board].ao[channel] = volts;
}

uint32_t counted(const Task *task, int64_t at_ns) {
  uint32_t edges = 0;
  if (!strcmp(task->counted, "/Dev1/PFI8")) edges = at_ns / FRAME_NS;
  if (!strcmp(task->counted, "/Dev1/PFI0")) edges = world.triggers;
  if (!strcmp(task->counted, "/Dev1/PFI2") && world.panel) edges = world.panel->flips();
  return edges - task->edges_before;
}

void acquire(int64_t at_ns) {
  for (int i = 0; i < MAX_TASKS; i++) {
    Task *task = world.tasks[i];
    if (task && task->resets && !strcmp(task->reset, "/Dev1/PFI3")) task->edges_before += counted(task, at_ns);
  }
}

void edge(const char *terminal, int direction, int64_t at_ns) {
  if (direction == RISING && !strcmp(terminal, "/Dev1/PFI0")) {
    world.triggers++;
    note("trigger", at_ns);
  }
  for (int i = 0; i < MAX_TASKS; i++) {
    Task *task = world.tasks[i];
    if (!is_waiting(task)) continue;
    if (!task->began_ns && !strcasecmp(task->trigger, terminal) && task->trigger_edge == direction) begin(task, at_ns);
    if (task->kind == CI && direction == RISING && !strcasecmp(task->clock, terminal)) {
      if (task->by_board - task->by_host == task->capacity) task->error = OVERWRITTEN;
      else ((double *)task->ring)[task->by_board++ % task->capacity] = counted(task, at_ns);
    }
  }
}

static void move_shutter(bool open, int64_t at_ns) {
  FILE *record = open_record(world.folder, at_ns, open ? "open" : "close");
  if (record) fclose(record);
  note(open ? "open" : "close", at_ns);
}

void set_lines(int board, uint32_t mask, uint32_t levels, int64_t at_ns) {
  uint32_t changed = (world.boards[board].lines ^ levels) & mask;
  world.boards[board].lines ^= changed;
  if (board != 0) return;
  if (mask & 1) publish_shutter(levels & 1, INT64_MAX);
  if (changed & 1) move_shutter(levels & 1, at_ns);
  if (changed & 4 && !world.loopback_cut) edge("/Dev1/PFI0", levels & 4 ? RISING : FALLING, at_ns);
  if (changed & 16) note(levels & 16 ? "ttl-high" : "ttl-low", at_ns);
  if (changed & 16) edge("/Dev1/PFI1", levels & 16 ? RISING : FALLING, at_ns);
  if (changed & 32 & ~levels && world.panel && !world.slm_cable_cut) world.panel->edge(at_ns);
}

bool line_is_high(int board, int line) {
  return board == 0 && (line == 1 ? !world.interlock_open : line == 3 && (world.boards[0].lines & 1 || world.blade_stuck || is_left_open()));
}

/* The modulator's leak reaches the photodiode, and any pattern on the SLM sends most of that elsewhere. */
static double zero_order_volts(void) {
  int64_t since_ns;
  return !(world.boards[0].lines & 1) ? 0 : world.panel && world.panel->showing(&since_ns) ? 0.02 : 0.2;
}

static double input_volts(int board, int index) {
  if (index == 0) return world.boards[0].ao[0];
  return board != 0 || index > 3 ? 0 : index == 3 ? zero_order_volts() : world.mirror_volts[index - 1];
}

static void tick(Task *task, int64_t at_ns) {
  if (task->error || task->by_board == task->samples) return;
  size_t at = task->by_board % task->capacity * task->channels;
  if (task->kind == AI ? task->by_board - task->by_host == task->capacity : task->by_board >= task->by_host && !task->regenerates) {
    task->error = task->kind == AI ? OVERWRITTEN : UNDERFLOW;
    return;
  }
  if (task->kind == DO) set_lines(task->board, task->mask, ((uint32_t *)task->ring)[at], at_ns);
  for (int channel = 0; task->kind != DO && channel < task->channels; channel++) {
    double *volts = (double *)task->ring + at + channel;
    int index = task->index[channel];
    if (task->kind == AI) {
      *volts = fmin(task->max[channel], fmax(task->min[channel], input_volts(task->board, index)));
    } else {
      set_analog(task->board, index, *volts, at_ns);
      if (task->records[channel]) fwrite(volts, sizeof *volts, 1, task->records[channel]);
    }
  }
  task->by_board++;
}

/* Digital samples are many, and nothing follows their clock, so they go in bulk. */
static void run_digital(Task *task, uint64_t due) {
  if (due > task->by_host && !task->regenerates) {
    due = task->by_host;
    task->error = UNDERFLOW;
  }
  while (task->by_board < due) {
    size_t at = task->by_board % task->capacity, count = task->capacity - at;
    count = count < due - task->by_board ? count : due - task->by_board;
    uint32_t *words = (uint32_t *)task->ring + at;
    if (task->records[0]) fwrite(words, sizeof *words, count, task->records[0]);
    set_lines(task->board, task->mask, words[count - 1], 0);
    task->by_board += count;
  }
}

static void run_analog(Task *leader, uint64_t due) {
  Task *inputs[MAX_TASKS], *outputs[MAX_TASKS];
  int input_count = 0, output_count = 0;
  for (int i = 0; i < MAX_TASKS; i++) {
    Task *other = world.tasks[i];
    if (is_waiting(other) && !world.boards[other->board].gone && is_from(other->clock, leader, "SampleClock")) {
      if (other->kind == AI) inputs[input_count++] = other;
      else outputs[output_count++] = other;
    }
  }
  while (leader->by_board < due && !leader->error) {
    int64_t at_ns = leader->began_ns + llround(leader->by_board * 1e9 / (leader->hz * (1 + world.boards[leader->board].clock_error)));
    /* A clock that has stopped for want of a sample gives no edge. */
    bool has_sample = leader->by_board < leader->by_host || leader->regenerates;
    for (int i = 0; has_sample && i < input_count; i++) tick(inputs[i], at_ns);
    tick(leader, at_ns);
    for (int i = 0; has_sample && i < output_count; i++) tick(outputs[i], at_ns);
    move_mirrors(1 / leader->hz);
  }
}

static void advance_to(int64_t now) {
  for (int i = 0; i < MAX_TASKS; i++) {
    Task *task = world.tasks[i];
    if (!task || task->state != STARTED) continue;
    Board *board = &world.boards[task->board];
    int64_t expiry_ns = task->began_ns + (int64_t)(task->timeout_s * 1e9);
    if (task->kind == WATCHDOG && now >= expiry_ns && !board->expired && !world.watchdog_dead) {
      board->expired = true;
      set_lines(task->board, task->mask, task->expiry_lines, expiry_ns);
    }
    if (is_waiting(task) && task->began_ns && task->kind != CI && has_own_clock(task) && !board->gone && now >= task->began_ns) {
      uint64_t due = (uint64_t)((now - task->began_ns) * 1e-9 * task->hz * (1 + board->clock_error)) + 1;
      (task->kind == DO ? run_digital : run_analog)(task, due < task->samples ? due : task->samples);
    }
  }
}

void advance(void) {
  int64_t now = now_ns();
  for (; world.trigger_hz > 0 && world.next_trigger_ns <= now; world.next_trigger_ns += llround(1e9 / world.trigger_hz)) {
    advance_to(world.next_trigger_ns);
    edge("/Dev1/PFI0", RISING, world.next_trigger_ns);
  }
  advance_to(now);
}
