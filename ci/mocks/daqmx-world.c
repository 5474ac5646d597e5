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

void edge(const char *terminal, int direction) {
  for (int i = 0; i < MAX_TASKS; i++) {
    Task *task = world.tasks[i];
    if (is_waiting(task) && !task->began_ns && !strcasecmp(task->trigger, terminal) && task->trigger_edge == direction) begin(task, now_ns());
  }
}

void set_lines(int board, uint32_t mask, uint32_t levels, int64_t at_ns) {
  uint32_t changed = (world.boards[board].lines ^ levels) & mask;
  world.boards[board].lines ^= changed;
  FILE *record = board == 0 && changed & 1 ? open_record(world.folder, at_ns, levels & 1 ? "open" : "close") : NULL;
  if (record) fclose(record);
  if (board == 0 && changed & 4 && !world.loopback_cut) edge("/Dev1/PFI0", levels & 4 ? RISING : FALLING);
}

bool line_is_high(int board, int line) {
  return board == 0 && (line == 1 ? !world.interlock_open : line == 3 && (world.boards[0].lines & 1 || world.blade_stuck));
}

static void tick(Task *task) {
  if (task->error || task->by_board == task->samples) return;
  size_t at = task->by_board % task->capacity * task->channels;
  if (task->kind == AI ? task->by_board - task->by_host == task->capacity : task->by_board >= task->by_host && !task->regenerates) {
    task->error = task->kind == AI ? OVERWRITTEN : UNDERFLOW;
    return;
  }
  for (int channel = 0; channel < task->channels; channel++) {
    double *volts = (double *)task->ring + at + channel;
    int index = task->index[channel];
    if (task->kind == AI) {
      double seen = index == 0 ? world.boards[0].ao[0] : task->board == 0 && index <= 2 ? world.mirror_volts[index - 1] : 0;
      *volts = fmin(task->max[channel], fmax(task->min[channel], seen));
    } else {
      world.boards[task->board].ao[index] = *volts;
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
    for (int i = 0; i < input_count; i++) tick(inputs[i]);
    tick(leader);
    for (int i = 0; i < output_count; i++) tick(outputs[i]);
    move_mirrors(1 / leader->hz);
  }
}

void advance(void) {
  int64_t now = now_ns();
  for (int i = 0; i < MAX_TASKS; i++) {
    Task *task = world.tasks[i];
    if (!task || task->state != STARTED) continue;
    Board *board = &world.boards[task->board];
    int64_t expiry_ns = task->began_ns + (int64_t)(task->timeout_s * 1e9);
    if (task->kind == WATCHDOG && now >= expiry_ns && !board->expired && !world.watchdog_dead) {
      board->expired = true;
      set_lines(task->board, task->mask, task->expiry_lines, expiry_ns);
    }
    if (is_waiting(task) && task->began_ns && has_own_clock(task) && !board->gone) {
      uint64_t due = (uint64_t)((now - task->began_ns) * 1e-9 * task->hz * (1 + board->clock_error)) + 1;
      (task->kind == DO ? run_digital : run_analog)(task, due < task->samples ? due : task->samples);
    }
  }
}
