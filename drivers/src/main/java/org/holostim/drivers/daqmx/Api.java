package org.holostim.drivers.daqmx;

import com.sun.jna.Library;
import com.sun.jna.Pointer;
import com.sun.jna.ptr.PointerByReference;
import org.jspecify.annotations.Nullable;

/** The library's functions, each without its prefix DAQmx. Every uInt32 and bool32 is an int, and a pointer to one an array. */
interface Api extends Library {
    int VOLTS = 10348;
    int RISING = 10280;
    int FALLING = 10171;
    int CONTINUOUS = 10123;
    int BY_CHANNEL = 0;
    int ALL_LINES = 1;
    int DEFAULT_TERMINALS = -1;
    int RSE = 10083;
    int NRSE = 10078;
    int DIFFERENTIAL = 10106;
    int NO_REGENERATION = 10158;
    int COUNT_UP = 10128;
    int HIGH = 10192;
    int LOW = 10214;

    int COMMIT = 3;
    int ABORT = 6;
    int RESET_TIMER = 0;
    int CLEAR_EXPIRATION = 1;

    int STOPPED_EARLY = 200010;
    int NO_WATCHDOG = -200662;

    int RESET_AFTER_EXPIRY = -200644;

    int createTask(String name, PointerByReference task);

    int startTask(Pointer task);

    int stopTask(Pointer task);

    int clearTask(Pointer task);

    int taskControl(Pointer task, int action);

    int isTaskDone(Pointer task, int[] done);

    int createAOVoltageChan(
            Pointer task, String channel, String name, double min, double max, int units, @Nullable String scale);

    int createAIVoltageChan(
            Pointer task,
            String channel,
            String name,
            int terminals,
            double min,
            double max,
            int units,
            @Nullable String scale);

    int createDOChan(Pointer task, String lines, String name, int grouping);

    int createDIChan(Pointer task, String lines, String name, int grouping);

    int createCICountEdgesChan(Pointer task, String counter, String name, int edge, int initial, int direction);

    int setCICountEdgesTerm(Pointer task, String channel, String terminal);

    int cfgSampClkTiming(Pointer task, String source, double rate, int edge, int mode, long samples);

    int getSampClkRate(Pointer task, double[] rate);

    int setSampClkTimebaseSrc(Pointer task, String source);

    int setSampClkTimebaseRate(Pointer task, double rate);

    int disableStartTrig(Pointer task);

    int cfgDigEdgeStartTrig(Pointer task, String source, int edge);

    int cfgOutputBuffer(Pointer task, int samples);

    int cfgInputBuffer(Pointer task, int samples);

    int setWriteRegenMode(Pointer task, int mode);

    int getWriteSpaceAvail(Pointer task, int[] samples);

    int getWriteTotalSampPerChanGenerated(Pointer task, long[] samples);

    int getReadAvailSampPerChan(Pointer task, int[] samples);

    int writeAnalogF64(
            Pointer task,
            int samples,
            int autoStart,
            double timeoutS,
            int layout,
            double[] data,
            int[] written,
            @Nullable Pointer reserved);

    int writeDigitalU32(
            Pointer task,
            int samples,
            int autoStart,
            double timeoutS,
            int layout,
            int[] data,
            int[] written,
            @Nullable Pointer reserved);

    int writeDigitalLines(
            Pointer task,
            int samples,
            int autoStart,
            double timeoutS,
            int layout,
            byte[] data,
            int[] written,
            @Nullable Pointer reserved);

    int readAnalogF64(
            Pointer task,
            int samples,
            double timeoutS,
            int layout,
            double[] data,
            int capacity,
            int[] read,
            @Nullable Pointer reserved);

    int readDigitalLines(
            Pointer task,
            int samples,
            double timeoutS,
            int layout,
            byte[] data,
            int capacity,
            int[] read,
            int[] bytesEach,
            @Nullable Pointer reserved);

    int readCounterScalarU32(Pointer task, double timeoutS, int[] count, @Nullable Pointer reserved);

    int readCounterU32(
            Pointer task,
            int samples,
            double timeoutS,
            int[] data,
            int capacity,
            int[] read,
            @Nullable Pointer reserved);

    int getCICount(Pointer task, String channel, int[] count);

    int setCICountEdgesCountResetEnable(Pointer task, String channel, int enable);

    int setCICountEdgesCountResetTerm(Pointer task, String channel, String terminal);

    int getDONumLines(Pointer task, String channel, int[] lines);

    int createWatchdogTimerTaskEx(String board, String name, PointerByReference task, double timeoutS);

    int cfgWatchdogDOExpirStates(Pointer task, String lines, int[] states, int count);

    int controlWatchdogTask(Pointer task, int action);

    int getWatchdogHasExpired(Pointer task, int[] expired);

    int getExtendedErrorInfo(byte[] text, int capacity);

    int getSysDevNames(byte[] text, int capacity);

    int getDevProductType(String board, byte[] text, int capacity);
}
