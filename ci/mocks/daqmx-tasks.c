/* Tasks, their channels and timing, and the state model with its reservations. */
#include <math.h>
#include <strings.h>

#include "daqmx.h"

static int create(void **handle, Task **made) {
  static uintptr_t handles;
  for (int i = 0; i < MAX_TASKS; i++) {
    if (!world.tasks[i]) {
      *made = world.tasks[i] = calloc(1, sizeof(Task));
      world.allocations++;
      (*made)->regenerates = true;
      /* Wider than 32 bits, and never reused, so that a truncated or stale handle shows. */
      *handle = (void *)((*made)->handle = (++handles << 32) | 1);
      return 0;
    }
  }
  return misuse(BAD_TASK, "There are too many tasks.");
}

EXPORT int32_t DAQmxCreateTask(const char name[], void **handle) {
  ENTER;
  Task *task;
  return name ? create(handle, &task) : misuse(BAD_VALUE, "The name is NULL.");
}

static int reconfigure(Task *task) {
  if (task->state == STARTED) return misuse(RUNNING, "This cannot be done while the task is running.");
  task->state = UNVERIFIED;
  return 0;
}

static int add_channel(Task *task, Kind kind, const char *name, double min, double max) {
  int status, board, index = 0, port = 0, last = -1, end = 0;
  TRY(reconfigure(task));
  TRY(find_board(name, &board, &name));
  if (task->kind != EMPTY && (task->kind != kind || task->board != board)) return misuse(MIXED, "A task takes one type of channel, on one board.");
  if (kind == AO || kind == AI) {
    sscanf(name, kind == AO ? "ao%d%n" : "ai%d%n", &index, &end);
    if (index >= (kind == AO ? MODELS[board].ao_count : MODELS[board].ai_count)) end = 0;
    if (!(min < max && min >= -10 && max <= 10)) return fail(BAD_VALUE, "The range must lie within -10 V and 10 V.");
  } else if (kind == CI) {
    sscanf(name, "ctr%d%n", &index, &end);
  } else if (!strcmp(name, "port0_16") && board == 2) {
    last = 15, end = 8;
  } else {
    sscanf(name, "port%d/line%d%n:%d%n", &port, &index, &end, &last, &end);
  }
  if (!end || name[end] || port || index >= LINES || last >= LINES || task->channels == MAX_CHANNELS)
    return fail(NO_CHANNEL, "The physical channel does not exist on this device.");
  for (int line = index; line == index || line <= last; line++) task->mask |= 1u << line;
  task->kind = kind;
  task->board = board;
  task->min[task->channels] = min;
  task->max[task->channels] = max;
  task->index[task->channels++] = index;
  return 0;
}

#define REQUIRE(condition) \
  if (!(condition)) return misuse(BAD_VALUE, "A value is not supported: " #condition)

EXPORT int32_t DAQmxCreateAOVoltageChan(void *handle, const char channel[], const char name[], double min, double max, int32_t units,
                                        const char scale[]) {
  ENTER_TASK;
  REQUIRE(name && units == VOLTS && !scale);
  return add_channel(task, AO, channel, min, max);
}

EXPORT int32_t DAQmxCreateAIVoltageChan(void *handle, const char channel[], const char name[], int32_t terminals, double min, double max,
                                        int32_t units, const char scale[]) {
  ENTER_TASK;
  REQUIRE(name && terminals == -1 && units == VOLTS && !scale);
  return add_channel(task, AI, channel, min, max);
}

EXPORT int32_t DAQmxCreateDOChan(void *handle, const char lines[], const char name[], int32_t grouping) {
  ENTER_TASK;
  REQUIRE(name && grouping == 1 && !task->channels);
  return add_channel(task, DO, lines, 0, 0);
}

EXPORT int32_t DAQmxCreateDIChan(void *handle, const char lines[], const char name[], int32_t grouping) {
  ENTER_TASK;
  REQUIRE(name && grouping == 1 && !task->channels);
  return add_channel(task, DI, lines, 0, 0);
}

EXPORT int32_t DAQmxCreateCICountEdgesChan(void *handle, const char counter[], const char name[], int32_t edge, uint32_t initial,
                                           int32_t direction) {
  ENTER_TASK;
  REQUIRE(name && (edge == RISING || edge == FALLING) && direction == 10128);
  task->first_count = initial;
  return add_channel(task, CI, counter, 0, 0);
}

static int route(Task *task, char into[64], const char *terminal) {
  int status;
  TRY(reconfigure(task));
  if (task->kind == EMPTY) return misuse(EMPTY_TASK, "The task has no channels.");
  snprintf(into, 64, "%s", terminal ? terminal : "");
  return 0;
}

EXPORT int32_t DAQmxSetCICountEdgesTerm(void *handle, const char channel[], const char *terminal) {
  ENTER_TASK;
  REQUIRE(channel && task->kind == CI);
  return route(task, task->clock, terminal);
}

EXPORT int32_t DAQmxCfgSampClkTiming(void *handle, const char source[], double hz, int32_t edge, int32_t mode, uint64_t samples) {
  ENTER_TASK;
  REQUIRE(hz > 0 && edge == RISING && mode == FINITE && samples >= 2 && samples < 1ULL << 48 && task->kind <= DO);
  TRY(route(task, task->clock, source));
  double timebase_hz = MODELS[task->board].timebase_hz;
  task->hz = task->clock[0] ? hz : timebase_hz / round(timebase_hz / hz);
  task->samples = samples;
  return 0;
}

EXPORT int32_t DAQmxCfgDigEdgeStartTrig(void *handle, const char source[], int32_t edge) {
  ENTER_TASK;
  REQUIRE(task->samples && (edge == RISING || edge == FALLING));
  task->trigger_edge = edge;
  return route(task, task->trigger, source);
}

EXPORT int32_t DAQmxSetRefClkSrc(void *handle, const char *source) {
  ENTER_TASK;
  return task->board == 2 ? fail(UNSUPPORTED, "The property is not supported by this device.") : route(task, task->reference, source);
}

EXPORT int32_t DAQmxSetRefClkRate(void *handle, double hz) {
  ENTER_TASK;
  REQUIRE(hz == 10e6);
  return reconfigure(task);
}

EXPORT int32_t DAQmxSetWriteRegenMode(void *handle, int32_t mode) {
  ENTER_TASK;
  REQUIRE((mode == 10097 || mode == 10158) && (task->kind == AO || task->kind == DO));
  task->regenerates = mode == 10097;
  return reconfigure(task);
}

static int set_buffer(Task *task, uint32_t samples) {
  REQUIRE(!task->ring && task->samples && samples % 2 == 0);
  if (samples < 2) return misuse(SMALL_BUFFER, "The buffer must hold two samples.");
  task->capacity = samples;
  return reconfigure(task);
}

EXPORT int32_t DAQmxCfgOutputBuffer(void *handle, uint32_t samples) {
  ENTER_TASK;
  return task->kind == AI ? misuse(NOT_OUTPUT, "The task has no outputs.") : set_buffer(task, samples);
}

EXPORT int32_t DAQmxCfgInputBuffer(void *handle, uint32_t samples) {
  ENTER_TASK;
  return task->kind != AI ? misuse(NOT_INPUT, "The task has no inputs.") : set_buffer(task, samples);
}

static int verify(Task *task) {
  const Model *model = &MODELS[task->board];
  if (task->kind == EMPTY) return misuse(EMPTY_TASK, "The task has no channels.");
  if (task->hz > (task->kind == AO ? model->ao_hz : task->kind == AI ? model->ai_hz / task->channels : model->do_hz))
    return fail(TOO_FAST, "The sample rate is more than the device can do with these channels.");
  if (task->kind == DO && task->samples && !task->clock[0] && !model->clocks_do) return fail(NO_CLOCK, "An external sample clock must be named.");
  for (const char **terminal = (const char *[]){task->clock, task->trigger, task->reference, NULL}; *terminal; terminal++) {
    int board;
    const char *rest;
    if (**terminal && (**terminal != '/' || find_board(*terminal, &board, &rest) ||
                       (strncmp(rest, "PFI", 3) && strcmp(rest, "ao/SampleClock") && strcmp(rest, "ao/StartTrigger"))))
      return fail(BAD_ROUTE, "The hardware cannot make this route.");
  }
  if (task->state == UNVERIFIED) task->state = VERIFIED;
  return 0;
}

EXPORT int32_t DAQmxGetSampClkRate(void *handle, double *hz) {
  ENTER_TASK;
  *hz = task->hz;
  return verify(task);
}

static bool conflict(const Task *a, const Task *b) {
  if (a->board != b->board) return false;
  if (a->samples && b->samples && (a->kind == b->kind || strcmp(a->reference, b->reference))) return true;
  bool digital = (a->kind == DO || a->kind == DI) && (b->kind == DO || b->kind == DI);
  return (digital || a->kind == b->kind) && a->mask & b->mask;
}

int commit(Task *task) {
  int status;
  if (task->state >= COMMITTED) return 0;
  TRY(verify(task));
  for (int i = 0; i < MAX_TASKS; i++) {
    if (world.tasks[i] && world.tasks[i]->state >= COMMITTED && conflict(task, world.tasks[i])) return fail(RESERVED, "The resource is reserved.");
  }
  if (task->samples && !task->ring) {
    task->capacity = task->capacity ? task->capacity : task->samples;
    task->ring = malloc((size_t)task->capacity * task->channels * (task->kind == DO ? sizeof(uint32_t) : sizeof(double)));
    world.allocations++;
  }
  task->state = COMMITTED;
  return 0;
}

int start(Task *task) {
  int status;
  if (task->state == STARTED) return misuse(RUNNING, "The task is already running.");
  if (task->samples && task->kind != AI && task->by_host < 2) return misuse(EMPTY_BUFFER, "Nothing has been written to the buffer.");
  task->stopped_state = task->state == COMMITTED ? COMMITTED : VERIFIED;
  TRY(commit(task));
  task->state = STARTED;
  if (!task->samples) task->began_ns = now_ns();
  else if (!task->trigger[0] && !strstr(task->clock, "SampleClock")) begin(task, now_ns());
  return 0;
}

/* The outputs keep their levels. */
void stop(Task *task, State state) {
  for (int channel = 0; channel < task->channels; channel++) {
    if (task->records[channel]) fclose(task->records[channel]);
    task->records[channel] = NULL;
  }
  task->by_host = task->by_board = task->began_ns = task->error = 0;
  task->state = task->state > state ? state : task->state;
}

EXPORT int32_t DAQmxStartTask(void *handle) {
  ENTER_TASK;
  return start(task);
}

EXPORT int32_t DAQmxStopTask(void *handle) {
  ENTER_TASK;
  if (task->state != STARTED) return 0;
  int outcome = task->error ? fail(task->error, "The task had failed.") : task->by_board < task->samples ? STOPPED_EARLY : 0;
  stop(task, task->stopped_state);
  return outcome;
}

EXPORT int32_t DAQmxTaskControl(void *handle, int32_t action) {
  ENTER_TASK;
  REQUIRE(action == 2 || action == 3 || action == 6);
  if (action == 6) stop(task, VERIFIED);
  return action == 2 ? verify(task) : action == 3 ? commit(task) : 0;
}

EXPORT int32_t DAQmxClearTask(void *handle) {
  ENTER;
  Task *task;
  if (find_task(handle, &task) == BAD_TASK) return BAD_TASK;
  stop(task, UNVERIFIED);
  for (int i = 0; i < MAX_TASKS; i++) world.tasks[i] = world.tasks[i] == task ? NULL : world.tasks[i];
  world.allocations -= 1 + (task->ring != NULL);
  free(task->ring);
  free(task);
  return 0;
}

EXPORT int32_t DAQmxCreateWatchdogTimerTaskEx(const char device[], const char name[], void **handle, double timeout_s) {
  ENTER;
  int board;
  Task *task;
  TRY(find_board(device, &board, &device));
  if (!MODELS[board].has_watchdog) return fail(NO_WATCHDOG, "This device has no watchdog timer.");
  REQUIRE(name && timeout_s > 0 && timeout_s < 34);
  TRY(create(handle, &task));
  task->kind = WATCHDOG;
  task->board = board;
  task->timeout_s = timeout_s;
  return 0;
}

EXPORT int32_t DAQmxCfgWatchdogDOExpirStates(void *handle, const char lines[], const int32_t states[], uint32_t count) {
  ENTER_TASK;
  int board, line;
  TRY(find_board(lines, &board, &lines));
  REQUIRE(task->kind == WATCHDOG && board == task->board && count == 1 && (*states == HIGH || *states == LOW));
  if (sscanf(lines, "port0/line%d", &line) != 1 || line >= LINES) return fail(NO_CHANNEL, "The physical channel does not exist on this device.");
  task->mask = 1u << line;
  task->expiry_lines = *states == HIGH ? task->mask : 0;
  return reconfigure(task);
}
