/*
 * A stand-in for Meadowlark's Blink_C_wrapper with one board. GENERATION, from 1 to 4, picks the ABI. The panel has 1920 x 1152
 * pixels, or with SQUARE 1024 x 1024 and a memory. Its trigger and its pulses are wired to the NI stand-in in the same folder.
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <unistd.h>

#include "common.h"

/* The times of a flip and the size of the memory are from the vendor's manual. The speed of a transfer is assumed. */
#ifdef SQUARE
enum { WIDTH = 1024, HEIGHT = 1024, FLIP_US = 696, MEMORY = 752 };
#else
enum { WIDTH = 1920, HEIGHT = 1152, FLIP_US = 1180, MEMORY = 0 };
#endif
enum { BYTES = WIDTH * HEIGHT, BYTES_PER_US = 4000, OK = GENERATION == 1 ? 0 : 1, FAILED = -1 };

static unsigned char *panel;
static bool has_lut, awaits_flip, waits_for_trigger, pulses;
static int misuses, first_drive;
static char message[200], failing[64], folder[1024];

/* Frames are known by a sum of their pixels, so that the memory takes no room. */
static uint32_t written, showing, flips, stored[MEMORY + 1];
static volatile bool pending;
static volatile int64_t flipped_ns;
static int stepped, next_frame, first_edge_shows;

static uint32_t sum(const unsigned char *image) {
  uint32_t total = 0;
  for (int i = 0; i < BYTES; i += 997) total = 31 * total + (unsigned char)(image[i] - image[0]);
  return total;
}

static void flip(uint32_t frame, int64_t at_ns) {
  showing = frame;
  flipped_ns = at_ns;
  pending = false;
  flips += pulses;
}

/* An edge is lost unless a whole frame is waiting, or while the panel is still loading the last. */
static void take_edge(int64_t at_ns) {
  if (stepped && at_ns >= flipped_ns + 1000 * FLIP_US) flip(stored[next_frame++ % stepped], at_ns);
  else if (pending) flip(written, at_ns);
}

static uint32_t count_flips(void) { return flips; }

static uint32_t show(int64_t *since_ns) {
  *since_ns = flipped_ns;
  return showing;
}

/* Lets the boards catch up with the time, and then makes a change. */
static void on_boards(const Panel *wired, void (*change)(void)) {
  static int (*with_panel)(const Panel *, void (*)(void));
  if (!with_panel) {
    Dl_info library;
    char path[2048];
    dladdr(&with_panel, &library);
    snprintf(path, sizeof path, "%.*s/libdaqmx.so", (int)(strrchr(library.dli_fname, '/') - library.dli_fname), library.dli_fname);
    void *boards = dlopen(path, RTLD_NOW);
    if (!boards) abort();
    with_panel = dlsym(boards, "mock_with_panel");
  }
  with_panel(wired, change);
}

static const Panel WIRED = {take_edge, count_flips, show};

static void end_transfer(void) {
  if (waits_for_trigger) pending = true;
  else flip(written, now_ns());
}

/* The copy counts toward the time that the transfer takes. */
static void transfer(const unsigned char *image) {
  int64_t left_ns = now_ns() + 1000LL * BYTES / BYTES_PER_US;
  memcpy(panel, image, BYTES);
  written = sum(image);
  if ((left_ns -= now_ns()) > 0) sleep_ns(left_ns);
}

static int fail(const char *why) {
  snprintf(message, sizeof message, "%s", why);
  return FAILED;
}

/* What would crash the real library, or silently show the wrong thing. */
static int misuse(const char *why) {
  misuses++;
  return fail(why);
}

static int enter(const char *function, int board) {
  if (!panel) return misuse("the SDK has not been created");
  if (board != 1) return misuse("boards count from 1, and there is one");
  if (strcmp(failing, function)) return OK;
  failing[0] = 0;
  awaits_flip = false;
  return fail("the board did not answer");
}

#define ENTER \
  if (enter(__func__, board) != OK) return FAILED

static void create(bool arguments_fit, unsigned *boards, int *constructed) {
  if (panel || !arguments_fit) misuse("Create_SDK was called twice, or with the wrong arguments");
  else panel = calloc(BYTES, 1);
  bool good = arguments_fit && strcmp(failing, "Create_SDK");
  if (!good) fail("no board was found");
  has_lut = awaits_flip = waits_for_trigger = pending = false;
  stepped = 0;
  *boards = good;
  *constructed = GENERATION == 1 ? !good : good;
}

static int write_image(int board, const unsigned char *image, unsigned size, int wait, int immediate, int pulse, unsigned timeout_ms) {
  if (enter("Write_image", board) != OK) return FAILED;
  if (!has_lut) return misuse("no LUT is loaded");
  if (awaits_flip || stepped) return misuse("the last write has not completed, or auto-increment is on");
  if (size != BYTES || (unsigned)wait > 1 || immediate || (unsigned)pulse > 1 || timeout_ms < 2 || timeout_ms > 60000)
    return misuse("the arguments of Write_image are out of range");
  transfer(image);
  awaits_flip = true;
  waits_for_trigger = wait;
  pulses = pulse;
  on_boards(&WIRED, end_transfer);
  return OK;
}

#if GENERATION <= 2
EXPORT void Create_SDK(unsigned bit_depth, unsigned *boards, int *constructed, int nematic, int ram_write, int use_gpu, int max_transients,
                       char *regional_lut) {
  create(bit_depth == 12 && nematic == 1 && ram_write == 1 && !use_gpu && max_transients == 10 && !regional_lut, boards, constructed);
}
EXPORT void Set_true_frames(int frames) {
  (void)frames;
  misuse("Set_true_frames is forbidden on this panel");
}
#else
EXPORT void Create_SDK(unsigned *boards, int *constructed) { create(true, boards, constructed); }
#endif

#if GENERATION == 1
EXPORT int Write_image(int board, unsigned char *image, unsigned size, int wait, int pulse, unsigned timeout_ms) {
  return write_image(board, image, size, wait, 0, pulse, timeout_ms);
}
/* As one of the two headers of this generation has them. */
EXPORT double Get_image_width(int board) { return board * WIDTH; }
EXPORT double Get_image_height(int board) { return board * HEIGHT; }
#else
EXPORT int Load_sequence(void) { return misuse("sequences are not modelled"); }
EXPORT int Get_image_width(int board) { ENTER; return WIDTH; }
EXPORT int Get_image_height(int board) { ENTER; return HEIGHT; }
EXPORT int Get_image_depth(int board) { ENTER; return 8; }
#endif

#if GENERATION == 2
EXPORT int Write_image(int board, unsigned char *image, unsigned size, int wait, int immediate, int on_flip, int on_refresh, unsigned timeout_ms) {
  return write_image(board, image, size, wait, immediate, on_flip + on_refresh, timeout_ms);
}
#elif GENERATION == 3
EXPORT int Write_image(int board, unsigned char *image, int wait, int immediate, int pulse, unsigned timeout_ms) {
  return write_image(board, image, BYTES, wait, immediate, pulse, timeout_ms);
}
#elif GENERATION == 4
static bool set_wait, set_immediate, set_pulse;
EXPORT int SetWaitForTrigger(int board, bool on) { ENTER; set_wait = on; return OK; }
EXPORT int SetFlipImmediate(int board, bool on) { ENTER; set_immediate = on; return OK; }
EXPORT int SetOutputPulse(int board, bool on) { ENTER; set_pulse = on; return OK; }
EXPORT int Write_image(int board, unsigned char *image, unsigned timeout_ms) {
  return write_image(board, image, BYTES, set_wait, set_immediate, set_pulse, timeout_ms);
}

EXPORT int PreLoad_Image(int board, unsigned char *image, int frame, unsigned timeout_ms) {
  ENTER;
  if (!MEMORY) return fail("this panel has no memory");
  if (!has_lut || awaits_flip || stepped || frame < 0 || frame >= MEMORY || !timeout_ms) return misuse("PreLoad_Image was misused");
  transfer(image);
  stored[frame] = written;
  return OK;
}

static int asked_count;

static void set_stepping(void) {
  stepped = asked_count;
  next_frame = first_edge_shows;
  pulses = set_pulse;
}

EXPORT int StartAutoIncrement(int board, int count) {
  ENTER;
  if (count < 1 || count > MEMORY || awaits_flip || !set_wait || !set_immediate) return misuse("StartAutoIncrement was misused");
  asked_count = count;
  on_boards(&WIRED, set_stepping);
  return OK;
}

EXPORT int StopAutoIncrement(int board) {
  ENTER;
  asked_count = 0;
  on_boards(&WIRED, set_stepping);
  return OK;
}
#endif

EXPORT int ImageWriteComplete(int board, unsigned timeout_ms) {
  ENTER;
  if (!awaits_flip) return misuse("no write is under way");
  awaits_flip = false;
  for (int64_t until = now_ns() + timeout_ms * 1000000LL; on_boards(&WIRED, NULL), pending; usleep(200)) {
    if (now_ns() > until) {
      pending = false;
      return fail("timed out waiting for a trigger");
    }
  }
  int64_t left_ns = flipped_ns + 1000 * FLIP_US - now_ns();
  if (left_ns > 0) sleep_ns(left_ns);
  FILE *record = open_record(folder, now_ns(), "frame");
  if (record) {
    fwrite(panel, 1, BYTES, record);
    fclose(record);
  }
  return OK;
}

EXPORT int Load_LUT_file(int board, char *path) {
  ENTER;
  FILE *file = fopen(path, "r");
  if (!file) return fail("cannot open the LUT");
  int rows = 0, grey, drive;
  while (fscanf(file, "%d %d", &grey, &drive) == 2 && grey == rows && drive >= 0 && drive <= 2047)
    if (rows++ == 0) first_drive = drive;
  fclose(file);
  has_lut = rows == 256;
  return has_lut ? OK : fail("cannot parse the LUT");
}

EXPORT double Read_SLM_temperature(int board) { ENTER; return 31.5; }
EXPORT const char *Get_last_error_message(void) { return message; }

EXPORT void Delete_SDK(void) {
  if (!panel) misuse("Delete_SDK was called without an SDK");
  on_boards(NULL, NULL);
  free(panel);
  panel = NULL;
}

/* The tests' side. */
EXPORT void mock_reset(const char *record_in) {
  snprintf(folder, sizeof folder, "%s", record_in);
  misuses = failing[0] = first_edge_shows = 0;
}
EXPORT void mock_fail(const char *function) { snprintf(failing, sizeof failing, "%s", function); }
EXPORT void mock_trigger(void) { take_edge(now_ns()); }
/* The manual does not say which frame the first edge of auto-increment shows. */
EXPORT void mock_first_edge_shows(int frame) { first_edge_shows = frame; }
EXPORT int mock_misuses(void) { return misuses; }
EXPORT int mock_allocations(void) { return panel != NULL; }
EXPORT int mock_first_drive(void) { return first_drive; }
