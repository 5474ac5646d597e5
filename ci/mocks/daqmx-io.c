/* Reads and writes. None blocks: what would have to wait times out at once, so a caller must ask first what fits. */
#include "daqmx.h"

static int pending(const Task *task) {
  if (task->error == UNDERFLOW) return fail(UNDERFLOW, "Generation stopped, so that old samples were not played again.");
  return task->error ? fail(task->error, "Samples were overwritten before they were read.") : 0;
}

static uint64_t space(const Task *task) { return task->capacity - (task->by_host - task->by_board); }

/* An on-demand task that is not running holds its channels for this one call. */
static int borrow(Task *task, bool may_start) {
  if (task->state == STARTED) return 0;
  if (!may_start) return misuse(BAD_VALUE, "An on-demand write needs a running task, or auto start.");
  int status = start(task);
  if (status >= 0) stop(task, task->stopped_state);
  return status;
}

static int prepare_write(Task *task, Kind kind, int32_t count, uint32_t auto_start, uint32_t layout, int32_t *written, const void *reserved) {
  int status;
  if (task->kind != kind) return misuse(NOT_OUTPUT, "The task has no outputs of this type.");
  if (count < 1 || auto_start > 1 || layout > 1 || reserved || !written || (!task->samples && count != 1) || (task->samples && auto_start))
    return misuse(BAD_VALUE, "An argument of a write is out of range.");
  *written = 0;
  if (kind == DO && world.boards[task->board].expired) return fail(WRITE_EXPIRED, "The watchdog timer has expired.");
  if (!task->samples) return borrow(task, auto_start);
  TRY(commit(task));
  spend((int64_t)count * task->channels * SAMPLE_NS);
  TRY(pending(task));
  if (task->by_host + count > task->samples) return misuse(BAD_VALUE, "More samples were written than the task has.");
  return (uint64_t)count > space(task) ? misuse(WRITE_TIMEOUT, "The samples did not fit in the buffer in time.") : 0;
}

EXPORT int32_t DAQmxWriteAnalogF64(void *handle, int32_t count, uint32_t auto_start, double timeout_s, uint32_t layout, const double data[],
                                   int32_t *written, uint32_t *reserved) {
  ENTER_TASK;
  (void)timeout_s;
  TRY(prepare_write(task, AO, count, auto_start, layout, written, reserved));
  for (int i = 0; i < count; i++) {
    for (int channel = 0; channel < task->channels; channel++) {
      double volts = data[layout ? i * task->channels + channel : channel * count + i];
      if (!(volts >= task->min[channel] && volts <= task->max[channel])) return fail(BAD_SAMPLE, "A sample is outside the channel's range.");
      if (task->samples) ((double *)task->ring)[(task->by_host + i) % task->capacity * task->channels + channel] = volts;
      else set_analog(task->board, task->index[channel], volts, now_ns());
    }
  }
  task->by_host += *written = count;
  return 0;
}

EXPORT int32_t DAQmxWriteDigitalU32(void *handle, int32_t count, uint32_t auto_start, double timeout_s, uint32_t layout, const uint32_t data[],
                                    int32_t *written, uint32_t *reserved) {
  ENTER_TASK;
  (void)timeout_s;
  TRY(prepare_write(task, DO, count, auto_start, layout, written, reserved));
  if (task->samples) {
    size_t at = task->by_host % task->capacity, first = task->capacity - at < (size_t)count ? task->capacity - at : (size_t)count;
    memcpy((uint32_t *)task->ring + at, data, first * sizeof *data);
    memcpy(task->ring, data + first, (count - first) * sizeof *data);
  } else {
    set_lines(task->board, task->mask, data[0], now_ns());
  }
  task->by_host += *written = count;
  return 0;
}

EXPORT int32_t DAQmxWriteDigitalLines(void *handle, int32_t count, uint32_t auto_start, double timeout_s, uint32_t layout, const uint8_t data[],
                                      int32_t *written, uint32_t *reserved) {
  ENTER_TASK;
  (void)timeout_s;
  if (task->samples || task->mask & (task->mask - 1)) return misuse(BAD_VALUE, "Only one on-demand line is modelled.");
  TRY(prepare_write(task, DO, count, auto_start, layout, written, reserved));
  set_lines(task->board, task->mask, data[0] ? task->mask : 0, now_ns());
  *written = 1;
  return 0;
}

EXPORT int32_t DAQmxGetWriteSpaceAvail(void *handle, uint32_t *samples) {
  ENTER_TASK;
  *samples = space(task);
  return pending(task);
}

EXPORT int32_t DAQmxGetWriteTotalSampPerChanGenerated(void *handle, uint64_t *samples) {
  ENTER_TASK;
  /* Some boards count all ones until they begin. */
  *samples = task->state == STARTED && !task->began_ns ? UINT64_MAX : task->by_board;
  return task->state < COMMITTED ? fail(BAD_VALUE, "The task is not committed.") : 0;
}

EXPORT int32_t DAQmxIsTaskDone(void *handle, uint32_t *done) {
  ENTER_TASK;
  *done = task->state != STARTED || task->error || task->by_board == task->samples;
  return pending(task);
}

EXPORT int32_t DAQmxGetReadAvailSampPerChan(void *handle, uint32_t *samples) {
  ENTER_TASK;
  *samples = task->by_board - task->by_host;
  return pending(task);
}

EXPORT int32_t DAQmxReadAnalogF64(void *handle, int32_t count, double timeout_s, uint32_t layout, double data[], uint32_t capacity, int32_t *read,
                                  uint32_t *reserved) {
  ENTER_TASK;
  (void)timeout_s;
  if (task->kind != AI || task->state != STARTED || count < 1 || layout > 1 || reserved) return misuse(NOT_INPUT, "There is nothing to read.");
  if ((uint32_t)count * task->channels > capacity) return misuse(SHORT_ARRAY, "The array is too small.");
  TRY(pending(task));
  if ((uint64_t)count > task->by_board - task->by_host) return misuse(READ_TIMEOUT, "The samples did not come in time.");
  for (int i = 0; i < count; i++) {
    for (int channel = 0; channel < task->channels; channel++)
      data[layout ? i * task->channels + channel : channel * count + i] =
          ((double *)task->ring)[(task->by_host + i) % task->capacity * task->channels + channel];
  }
  task->by_host += *read = count;
  return 0;
}

EXPORT int32_t DAQmxReadDigitalLines(void *handle, int32_t count, double timeout_s, uint32_t layout, uint8_t data[], uint32_t capacity,
                                     int32_t *read, int32_t *bytes_each, uint32_t *reserved) {
  ENTER_TASK;
  (void)timeout_s;
  if (task->kind != DI || count != 1 || layout > 1 || capacity < 1 || reserved) return misuse(NOT_INPUT, "There is nothing to read.");
  TRY(borrow(task, true));
  data[0] = line_is_high(task->board, task->index[0]);
  *read = *bytes_each = 1;
  return 0;
}

EXPORT int32_t DAQmxReadCounterScalarU32(void *handle, double timeout_s, uint32_t *count, uint32_t *reserved) {
  ENTER_TASK;
  (void)timeout_s;
  if (task->kind != CI || task->state != STARTED || task->samples || reserved) return misuse(NOT_INPUT, "There is nothing to read.");
  *count = counted(task, now_ns());
  return 0;
}

EXPORT int32_t DAQmxGetCICount(void *handle, const char channel[], uint32_t *count) {
  ENTER_TASK;
  if (task->kind != CI || task->state != STARTED || !channel) return misuse(NOT_INPUT, "There is nothing to read.");
  *count = counted(task, now_ns());
  return 0;
}

EXPORT int32_t DAQmxReadCounterU32(void *handle, int32_t count, double timeout_s, uint32_t data[], uint32_t capacity, int32_t *read,
                                   uint32_t *reserved) {
  ENTER_TASK;
  (void)timeout_s;
  if (task->kind != CI || task->state != STARTED || count < 1 || reserved) return misuse(NOT_INPUT, "There is nothing to read.");
  if ((uint32_t)count > capacity) return misuse(SHORT_ARRAY, "The array is too small.");
  TRY(pending(task));
  if ((uint64_t)count > task->by_board - task->by_host) return misuse(READ_TIMEOUT, "The samples did not come in time.");
  for (int i = 0; i < count; i++) data[i] = ((double *)task->ring)[(task->by_host + i) % task->capacity];
  task->by_host += *read = count;
  return 0;
}

EXPORT int32_t DAQmxControlWatchdogTask(void *handle, int32_t action) {
  ENTER_TASK;
  if (task->kind != WATCHDOG || (uint32_t)action > 1) return misuse(NOT_WATCHDOG, "This is not a watchdog's task or action.");
  if (action == 0 && world.boards[task->board].expired) return fail(RESET_EXPIRED, "An expired timer cannot be reset.");
  world.boards[task->board].expired = false;
  task->began_ns = now_ns();
  if (world.boards[0].lines & 1) publish_shutter(true, task->began_ns + (int64_t)(task->timeout_s * 1e9));
  return 0;
}

EXPORT int32_t DAQmxGetWatchdogHasExpired(void *handle, uint32_t *expired) {
  ENTER_TASK;
  *expired = world.boards[task->board].expired;
  return task->kind == WATCHDOG ? 0 : misuse(NOT_WATCHDOG, "This is not a watchdog's task.");
}
