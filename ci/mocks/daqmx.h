/*
 * A stand-in for NI-DAQmx, in real time, with four boards in one chassis:
 *
 *   Dev1  PCIe-6363   ao0 is the modulator, and ai0 a photomultiplier that reads it back; ai1 and ai2 are the mirrors' positions.
 *                     port0: line0 shutter, line1 interlock, line2 looped to PFI0, line3 the shutter's switch.
 *                     line4 is the light's TTL, looped to PFI1, and line5 the SLM's trigger, whose pulses come back on PFI2.
 *                     PFI8 has 30 frames a second, and PFI3 starts an acquisition. ai3 is a photodiode in the zero order.
 *   Dev2  PXIe-6738   ao0 and ao4 are the mirrors. It has no inputs and no watchdog.
 *   Dev3  PXIe-6537   the DDS's lines.
 *   Dev4  PCI-6251    ai0 is a second output of the photomultiplier.
 */
#pragma once
#include "common.h"

enum { BOARDS = 4, MAX_TASKS = 64, MAX_CHANNELS = 8, LINES = 32 };
enum { RISING = 10280, FALLING = 10171, FINITE = 10178, CONTINUOUS = 10123, VOLTS = 10348, HIGH = 10192, LOW = 10214 };

enum Error {
  RESERVED = -50103,
  ROUTE_IN_USE = -89137, BAD_ROUTE = -89136, REMOVED = -200045, BAD_VALUE = -200077, BAD_TASK = -200088, NO_CHANNEL = -200170,
  NO_BOARD = -200220, SHORT_TEXT = -200228, SHORT_ARRAY = -200229, OVERWRITTEN = -200279, READ_TIMEOUT = -200284,
  UNDERFLOW = -200290, WRITE_TIMEOUT = -200292, NO_CLOCK = -200303, TOO_FAST = -200332, UNSUPPORTED = -200452,
  NOT_OUTPUT = -200459, NOT_INPUT = -200460, EMPTY_BUFFER = -200462, EMPTY_TASK = -200478, RUNNING = -200479, MIXED = -200559,
  BAD_SAMPLE = -200561, LINES_RESERVED = -200587,
  SMALL_BUFFER = -200609, NOT_WATCHDOG = -200635, RESET_EXPIRED = -200644, NO_WATCHDOG = -200662,
  WRITE_EXPIRED = -200678, CONFIG_EXPIRED = -201434,
  STOPPED_EARLY = 200010,
  UNSETTLED = 200011
};

/*
 * What calls cost. A set of three tasks takes 30 ms to make, and 100,000 samples take 1 ms to write: both are from odemis, on a
 * PCIe-6361. How those 30 ms divide, and every other figure, is assumed.
 */
enum Cost { CREATE_NS = 3000000, VERIFY_NS = 1000000, RESERVE_NS = 2000000, COMMIT_NS = 4000000, CLEAR_NS = 2000000 };
enum { START_NS = 300000, STOP_NS = 300000, SAMPLE_NS = 10 };

#define ENDLESS (1ULL << 62)

typedef enum { EMPTY, AO, AI, DO, DI, CI, WATCHDOG } Kind;
typedef enum { UNVERIFIED, VERIFIED, COMMITTED, STARTED } State;

typedef struct {
  const char *name, *product;
  int ao_count, ai_count;
  double ao_hz, ai_hz, do_hz, timebase_hz;
  bool has_watchdog, clocks_do;
} Model;

typedef struct {
  double ao[LINES];
  uint32_t lines;
  bool gone, expired;
  double clock_error;
} Board;

typedef struct {
  uintptr_t handle;
  Kind kind;
  State state, stopped_state;
  int board, channels, index[MAX_CHANNELS], error;
  uint32_t mask, expiry_lines;
  double min[MAX_CHANNELS], max[MAX_CHANNELS];

  /* Timing. A task with no samples is on demand. */
  double hz, timebase_hz, timeout_s;
  uint64_t samples;
  char clock[64], trigger[64], reference[64], counted[64], reset[64], timebase[64];
  int trigger_edge;
  bool regenerates, resets;
  int64_t began_ns;

  /* A ring of samples. The host has moved so many of them, and the board so many. */
  void *ring;
  uint32_t capacity, first_count, edges_before;
  uint64_t by_host, by_board;
  FILE *records[MAX_CHANNELS];
} Task;

typedef struct {
  Board boards[BOARDS];
  Task *tasks[MAX_TASKS];
  double mirror_volts[2], mirror_speed[2], mirror_factor;
  bool interlock_open, loopback_cut, blade_stuck, watchdog_dead;
  bool free_of_cost, slm_cable_cut;
  double trigger_hz;
  int64_t next_trigger_ns;
  uint32_t triggers;
  const Panel *panel;
  FILE *log;
  int allocations, misuses, commits, terminals[LINES];
  char folder[1024];
} World;

extern const Model MODELS[BOARDS];
extern World world;

/* daqmx-calls.c: every call takes the lock, lets time pass, and may be the one that was picked to fail. */
int enter(const char *function);
void leave(int *entered);
void spend(int64_t ns);
int fail(int code, const char *text);
int misuse(int code, const char *text);
int find_task(void *handle, Task **task);
int find_board(const char *name, int *board, const char **rest);

#define ENTER \
  __attribute__((cleanup(leave))) int status = enter(__func__); \
  if (status) return status
#define ENTER_TASK \
  ENTER; \
  Task *task; \
  TRY(find_task(handle, &task))
#define TRY(call) \
  if ((status = (call)) < 0) return status

/* daqmx-tasks.c */
int commit(Task *task);
int start(Task *task);
void stop(Task *task, State state);

/* daqmx-world.c */
void advance(void);
void begin(Task *task, int64_t at_ns);
void edge(const char *terminal, int direction, int64_t at_ns);
void set_lines(int board, uint32_t mask, uint32_t levels, int64_t at_ns);
void set_analog(int board, int channel, double volts, int64_t at_ns);
bool line_is_high(int board, int line);
uint32_t counted(const Task *task, int64_t at_ns);
void acquire(int64_t at_ns);

/* daqmx-chassis.c */
void publish_shutter(bool open, int64_t expiry_ns);
bool is_left_open(void);
void set_watchdog_mortal(bool mortal);
