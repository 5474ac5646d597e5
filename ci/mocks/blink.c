/* A stand-in for Meadowlark's Blink_C_wrapper with one 1920 x 1152 board. GENERATION, from 1 to 4, picks the ABI. */
#include <unistd.h>

#include "common.h"

enum { WIDTH = 1920, HEIGHT = 1152, BYTES = WIDTH * HEIGHT, FLIP_US = 1180, OK = GENERATION == 1 ? 0 : 1, FAILED = -1 };

static unsigned char *panel;
static bool has_lut, awaits_flip, waits_for_trigger;
static volatile bool triggered;
static int misuses, first_drive;
static char message[200], failing[64], folder[1024];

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
  has_lut = awaits_flip = waits_for_trigger = false;
  *boards = good;
  *constructed = GENERATION == 1 ? !good : good;
}

static int write_image(int board, const unsigned char *image, unsigned size, int wait, int immediate, int pulses, unsigned timeout_ms) {
  if (enter("Write_image", board) != OK) return FAILED;
  if (!has_lut) return misuse("no LUT is loaded");
  if (awaits_flip) return misuse("the last write has not completed");
  if (size != BYTES || (unsigned)wait > 1 || immediate || (unsigned)pulses > 1 || timeout_ms < 2 || timeout_ms > 60000)
    return misuse("the arguments of Write_image are out of range");
  memcpy(panel, image, BYTES);
  awaits_flip = true;
  waits_for_trigger = wait;
  triggered = false;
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
#endif

EXPORT int ImageWriteComplete(int board, unsigned timeout_ms) {
  ENTER;
  if (!awaits_flip) return misuse("no write is under way");
  awaits_flip = false;
  for (int64_t until = now_ns() + timeout_ms * 1000000LL; waits_for_trigger && !triggered; usleep(200))
    if (now_ns() > until) return fail("timed out waiting for a trigger");
  usleep(FLIP_US);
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
  free(panel);
  panel = NULL;
}

/* The tests' side. */
EXPORT void mock_reset(const char *record_in) {
  snprintf(folder, sizeof folder, "%s", record_in);
  misuses = failing[0] = 0;
}
EXPORT void mock_fail(const char *function) { snprintf(failing, sizeof failing, "%s", function); }
EXPORT void mock_trigger(void) { triggered = true; }
EXPORT int mock_misuses(void) { return misuses; }
EXPORT int mock_allocations(void) { return panel != NULL; }
EXPORT int mock_first_drive(void) { return first_drive; }
