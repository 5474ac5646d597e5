/* Tasks, their channels and timing, and the state model with its reservations. */
#include <math.h>
#include <strings.h>

#include "daqmx.h"

static int create(void **handle, Task **made) {
  static uintptr_t handles;
  spend(CREATE_NS);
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
  } else if (board == 2 && (!strcmp(name, "port0_16") || !strcmp(name, "port0:1") || !strcmp(name, "port0"))) {
    last = name[5] ? 15 : 7, end = strlen(name);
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
  REQUIRE(name && (terminals == -1 || terminals == 10083 || terminals == 10078 || terminals == 10106) && units == VOLTS && !scale);
  TRY(add_channel(task, AI, channel, min, max));
  world.terminals[task->index[task->channels - 1]] = terminals;
  return 0;
}

EXPORT int32_t DAQmxCreateDOChan(void *handle, const char lines[], const char name[], int32_t grouping) {
  ENTER_TASK;
  REQUIRE(name && grouping == 1 && !task->channels);
  char list[256], *rest = list;
  snprintf(list, sizeof list, "%s", lines);
  /* A list of lines is one channel. */
  for (char *line; (line = strsep(&rest, ",")); task->channels = 1) TRY(add_channel(task, DO, line, 0, 0));
  return 0;
}

EXPORT int32_t DAQmxGetDONumLines(void *handle, const char channel[], uint32_t *lines) {
  ENTER_TASK;
  REQUIRE(channel && task->kind == DO);
  *lines = __builtin_popcount(task->mask);
  return 0;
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
  task->trigger_edge = edge;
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
  return route(task, task->counted, terminal);
}

EXPORT int32_t DAQmxSetCICountEdgesCountResetEnable(void *handle, const char channel[], uint32_t enable) {
  ENTER_TASK;
  REQUIRE(channel && task->kind == CI && enable <= 1);
  task->resets = enable;
  return reconfigure(task);
}

EXPORT int32_t DAQmxSetCICountEdgesCountResetTerm(void *handle, const char channel[], const char *terminal) {
  ENTER_TASK;
  REQUIRE(channel && task->kind == CI);
  return route(task, task->reset, terminal);
}

EXPORT int32_t DAQmxCfgSampClkTiming(void *handle, const char source[], double hz, int32_t edge, int32_t mode, uint64_t samples) {
  ENTER_TASK;
  REQUIRE(hz > 0 && edge == RISING && (mode == FINITE || mode == CONTINUOUS) && samples >= 2 && samples < 1ULL << 48);
  REQUIRE(task->kind <= DO || (task->kind == CI && source[0]));
  TRY(route(task, task->clock, source));
  task->hz = hz;
  task->samples = mode == FINITE ? samples : ENDLESS;
  return 0;
}

EXPORT int32_t DAQmxCfgDigEdgeStartTrig(void *handle, const char source[], int32_t edge) {
  ENTER_TASK;
  REQUIRE(task->samples && (edge == RISING || edge == FALLING));
  task->trigger_edge = edge;
  return route(task, task->trigger, source);
}

EXPORT int32_t DAQmxDisableStartTrig(void *handle) {
  ENTER_TASK;
  return route(task, task->trigger, "");
}

EXPORT int32_t DAQmxSetSampClkTimebaseSrc(void *handle, const char *source) {
  ENTER_TASK;
  REQUIRE(task->samples && !task->clock[0]);
  return route(task, task->timebase, source);
}

EXPORT int32_t DAQmxSetSampClkTimebaseRate(void *handle, double hz) {
  ENTER_TASK;
  REQUIRE(hz > 0 && task->timebase[0]);
  task->timebase_hz = hz;
  return reconfigure(task);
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
  return task->kind != AI && task->kind != CI ? misuse(NOT_INPUT, "The task has no inputs.") : set_buffer(task, samples);
}

static int verify(Task *task) {
  const Model *model = &MODELS[task->board];
  if (task->kind == EMPTY) return misuse(EMPTY_TASK, "The task has no channels.");
  if (task->state == UNVERIFIED) spend(VERIFY_NS);
  double timebase_hz = task->timebase_hz ? task->timebase_hz : model->timebase_hz;
  if (task->samples && !task->clock[0]) task->hz = timebase_hz / round(timebase_hz / task->hz);
  if (task->hz > (task->kind == AO ? model->ao_hz : task->kind == AI ? model->ai_hz / task->channels : model->do_hz))
    return fail(TOO_FAST, "The sample rate is more than the device can do with these channels.");
  if (task->kind == DO && task->samples && !task->clock[0] && !model->clocks_do) return fail(NO_CLOCK, "An external sample clock must be named.");
  for (const char **terminal = (const char *[]){task->clock, task->trigger, task->reference, task->counted, task->reset, task->timebase, NULL}; *terminal; terminal++) {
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
  TRY(verify(task));
  *hz = task->hz;
  return 0;
}

/* A board has one reference clock, and a task that is left on the default holds that too. Inputs may share a line. */
static int conflict(const Task *a, const Task *b) {
  if (a->board != b->board) return 0;
  if (a->kind != WATCHDOG && b->kind != WATCHDOG && strcmp(a->reference, b->reference))
    return fail(ROUTE_IN_USE, "The route needs resources that another task is using.");
  if (((a->kind == DO && (b->kind == DO || b->kind == DI)) || (a->kind == DI && b->kind == DO)) && a->mask & b->mask)
    return fail(LINES_RESERVED, "The digital lines are reserved or not present.");
  bool shared = a->kind == b->kind && a->kind != DI && ((a->samples && b->samples && a->kind != CI) || a->mask & b->mask);
  return shared ? fail(RESERVED, "The resource is reserved.") : 0;
}

int commit(Task *task) {
  int status;
  if (task->state >= COMMITTED) return 0;
  TRY(verify(task));
  spend(RESERVE_NS + COMMIT_NS);
  world.commits++;
  if (task->kind == DO && world.boards[task->board].expired) return fail(CONFIG_EXPIRED, "The watchdog timer has expired.");
  for (int i = 0; i < MAX_TASKS; i++) {
    if (world.tasks[i] && world.tasks[i]->state >= COMMITTED) TRY(conflict(task, world.tasks[i]));
  }
  if (task->samples && !task->ring) {
    REQUIRE(task->capacity || task->samples != ENDLESS);
    task->capacity = task->capacity ? task->capacity : task->samples;
    task->ring = malloc((size_t)task->capacity * task->channels * (task->kind == DO ? sizeof(uint32_t) : sizeof(double)));
    world.allocations++;
  }
  task->state = COMMITTED;
  bool unsettled = task->kind == AI && task->channels > 1 && task->hz * task->channels > 0.9 * MODELS[task->board].ai_hz;
  return unsettled ? fail(UNSETTLED, "The rate is too high for the inputs to settle.") : 0;
}

int start(Task *task) {
  int status;
  if (task->state == STARTED) return misuse(RUNNING, "The task is already running.");
  if (task->samples && task->kind != AI && task->kind != CI && task->by_host < 2) return misuse(EMPTY_BUFFER, "Nothing has been written to the buffer.");
  task->stopped_state = task->state == COMMITTED ? COMMITTED : VERIFIED;
  TRY(commit(task));
  spend(START_NS);
  task->state = STARTED;
  task->edges_before = 0;
  if (!task->samples || task->kind == CI) task->began_ns = now_ns();
  if (task->kind == CI) task->edges_before = counted(task, task->began_ns) - task->first_count;
  else if (!task->samples) return 0;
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
  bool early = task->samples != ENDLESS && task->by_board < task->samples;
  int outcome = task->error ? fail(task->error, "The task had failed.") : early ? STOPPED_EARLY : 0;
  stop(task, task->stopped_state);
  spend(STOP_NS);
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
  spend(CLEAR_NS);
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
