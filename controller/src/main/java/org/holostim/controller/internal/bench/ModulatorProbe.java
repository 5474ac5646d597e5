package org.holostim.controller.internal.bench;

import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Semaphore;
import org.holostim.drivers.device.Modulator;
import org.holostim.drivers.device.Waveform;

/** Notes when the modulator is started and cut. */
public record ModulatorProbe(Modulator modulator, Semaphore plays, BlockingQueue<Long> cutNanos) implements Modulator {
    @Override
    public void play(Waveform waveform, Start start) {
        modulator.play(waveform, start);
        plays.release();
    }

    @Override
    public void prepare(Start start) {
        modulator.prepare(start);
    }

    @Override
    public Playback playback() {
        return modulator.playback();
    }

    @Override
    public void cut() {
        modulator.cut();
        cutNanos.add(System.nanoTime());
    }
}
