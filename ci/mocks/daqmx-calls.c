/* Errors, their injection, and the tests' side of the stand-in. */
#include <pthread.h>
#include <strings.h>
#include <unistd.h>

#include "daqmx.h"

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static __thread char last_error[400];
static char failing[64], stalling[64];
static int calls, calls_to_failure = -1, failure;
static volatile bool stalled;

int fail(int code, const char *text) {
  snprintf(last_error, sizeof last_error, "%s\n\nStatus Code: %d", text, code);
  return code;
}

/* An error that a correct program never meets, whatever the hardware does. */
int misuse(int code, const char *text) {
  world.misuses++;
  fprintf(stderr, "NI-DAQmx stand-in: %s\n", text);
  return fail(code, text);
}

int enter(const char *function) {
  pthread_mutex_lock(&lock);
  if (!strcmp(function, stalling) && !stalled) {
    stalled = true;
    pthread_mutex_unlock(&lock);
    while (stalled) usleep(1000);
    pthread_mutex_lock(&lock);
  }
  advance();
  if (strncmp(function, "DAQmx", 5) || !strcmp(function, "DAQmxClearTask")) return 0;
  calls++;
  bool counted = calls_to_failure >= 0 && (!failing[0] || !strcmp(function, failing));
  return counted && calls_to_failure-- == 0 ? fail(failure, "The test made this call fail.") : 0;
}

void leave(int *entered) {
  (void)entered;
  pthread_mutex_unlock(&lock);
}

/* Other threads' calls go on meanwhile. */
void spend(int64_t ns) {
  if (world.free_of_cost) return;
  pthread_mutex_unlock(&lock);
  /* A sleep overshoots by more than the shortest costs. */
  if (ns > 100000) sleep_ns(ns - 50000);
  else for (int64_t until = now_ns() + ns; now_ns() < until;) {}
  pthread_mutex_lock(&lock);
  advance();
}

int find_task(void *handle, Task **task) {
  for (int i = 0; i < MAX_TASKS; i++) {
    if ((*task = world.tasks[i]) && (*task)->handle == (uintptr_t)handle)
      return (*task)->kind != EMPTY && world.boards[(*task)->board].gone ? fail(REMOVED, "The device was removed.") : 0;
  }
  return misuse(BAD_TASK, "The task is invalid or does not exist.");
}

int find_board(const char *name, int *board, const char **rest) {
  name += name[0] == '/';
  size_t length = strcspn(name, "/");
  for (*board = 0; *board < BOARDS; ++*board) {
    if (length == strlen(MODELS[*board].name) && !strncasecmp(name, MODELS[*board].name, length) && !world.boards[*board].gone) {
      *rest = name + length + (name[length] == '/');
      return 0;
    }
  }
  return fail(NO_BOARD, "The device identifier is invalid.");
}

static int give_text(const char *text, char *into, uint32_t capacity) {
  if (!capacity) return (int)strlen(text) + 1;
  snprintf(into, capacity, "%s", text);
  return strlen(text) < capacity ? 0 : SHORT_TEXT;
}

EXPORT int32_t DAQmxGetExtendedErrorInfo(char text[], uint32_t capacity) { return give_text(last_error, text, capacity); }

EXPORT int32_t DAQmxGetSysDevNames(char *text, uint32_t capacity) { return give_text("Dev1, Dev2, Dev3, Dev4", text, capacity); }

EXPORT int32_t DAQmxGetDevProductType(const char name[], char *text, uint32_t capacity) {
  ENTER;
  int board;
  TRY(find_board(name, &board, &name));
  return give_text(MODELS[board].product, text, capacity);
}

static void set_trigger_hz(double hz) {
  world.trigger_hz = hz;
  world.next_trigger_ns = now_ns();
}

/* A line for each trigger, flash and move of the shutter goes into the log, with its time on the monotonic clock. */
static void open_log(const char *path) {
  if (world.log) fclose(world.log);
  world.log = path && path[0] ? fopen(path, "w") : NULL;
  if (world.log) setvbuf(world.log, NULL, _IOLBF, 0);
}

/* A benchmark that runs the controller as a process of its own sets the stand-in up in this way. */
__attribute__((constructor)) static void read_environment(void) {
  const char *hz = getenv("MOCK_TRIGGER_HZ");
  set_trigger_hz(hz ? atof(hz) : 0);
  open_log(getenv("MOCK_LOG"));
}

EXPORT int mock_log(const char *path) {
  ENTER;
  open_log(path);
  return 0;
}

/* The SLM's stand-in changes its state only through this, so that edges and writes keep their order. */
EXPORT int mock_with_panel(const Panel *panel, void (*change)(void)) {
  ENTER;
  world.panel = panel;
  if (change) change();
  return 0;
}

/* Tasks stay, so that a leak is not hidden. */
EXPORT int mock_reset(const char *record_in) {
  ENTER;
  memset(world.boards, 0, sizeof world.boards);
  for (int axis = 0; axis < 2; axis++) world.mirror_volts[axis] = world.mirror_speed[axis] = 0;
  world.interlock_open = world.loopback_cut = world.blade_stuck = world.watchdog_dead = false;
  world.free_of_cost = world.slm_cable_cut = false;
  set_trigger_hz(0);
  open_log(NULL);
  publish_shutter(false, 0);
  set_watchdog_mortal(false);
  world.mirror_factor = 1;
  world.misuses = calls = stalling[0] = 0;
  calls_to_failure = -1;
  snprintf(world.folder, sizeof world.folder, "%s", record_in);
  return 0;
}

/* Fails one call of a function, or of any if its name is empty, after so many good ones. */
EXPORT int mock_fail(const char *function, int after, int code) {
  ENTER;
  snprintf(failing, sizeof failing, "%s", function);
  calls_to_failure = after;
  failure = code;
  return 0;
}

/* The next call of this function hangs until this is called with an empty name. */
EXPORT int mock_stall(const char *function) {
  ENTER;
  snprintf(stalling, sizeof stalling, "%s", function);
  stalled = false;
  return 0;
}

EXPORT int mock_set(const char *what, int board, double value) {
  ENTER;
  if (!strcmp(what, "gone")) world.boards[board - 1].gone = value;
  else if (!strcmp(what, "clock_error")) world.boards[board - 1].clock_error = value;
  else if (!strcmp(what, "expired")) world.boards[board - 1].expired = value;
  else if (!strcmp(what, "ao0")) world.boards[board - 1].ao[0] = value;
  else if (!strcmp(what, "interlock_open")) world.interlock_open = value;
  else if (!strcmp(what, "loopback_cut")) world.loopback_cut = value;
  else if (!strcmp(what, "blade_stuck")) world.blade_stuck = value;
  else if (!strcmp(what, "watchdog_dead")) world.watchdog_dead = value;
  else if (!strcmp(what, "mirror_factor")) world.mirror_factor = value;
  else if (!strcmp(what, "free_of_cost")) world.free_of_cost = value;
  else if (!strcmp(what, "slm_cable_cut")) world.slm_cable_cut = value;
  else if (!strcmp(what, "watchdog_mortal")) set_watchdog_mortal(value);
  else if (!strcmp(what, "trigger_hz")) set_trigger_hz(value);
  else if (!strcmp(what, "acquire")) acquire(now_ns());
  else if (!strcmp(what, "edge")) edge("/Dev1/PFI0", RISING, now_ns());
  else abort();
  return 0;
}

EXPORT double mock_get(const char *what, int board, int channel) {
  ENTER;
  int clocked = 0;
  for (int i = 0; i < MAX_TASKS; i++) {
    const Task *task = world.tasks[i];
    clocked += task && task->state == STARTED && task->kind != CI && (task->samples || task->kind == WATCHDOG);
  }
  if (!strcmp(what, "ao")) return world.boards[board - 1].ao[channel];
  if (!strcmp(what, "lines")) return world.boards[board - 1].lines;
  if (!strcmp(what, "timed_tasks")) return clocked;
  if (!strcmp(what, "allocations")) return world.allocations;
  if (!strcmp(what, "misuses")) return world.misuses;
  if (!strcmp(what, "calls")) return calls;
  if (!strcmp(what, "commits")) return world.commits;
  if (!strcmp(what, "terminals")) return world.terminals[channel];
  if (!strcmp(what, "failure_waits")) return calls_to_failure >= 0;
  if (!strcmp(what, "stalled")) return stalled;
  abort();
}
