package org.holostim.controller.internal.bench;

import java.util.List;
import java.util.OptionalLong;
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
    public boolean streams() {
        return modulator.streams();
    }

    @Override
    public void stream(List<Waveform> first, boolean last) {
        modulator.stream(first, last);
        plays.release();
    }

    @Override
    public boolean extend(List<Waveform> more, boolean last) {
        return modulator.extend(more, last);
    }

    @Override
    public OptionalLong playedSamples() {
        return modulator.playedSamples();
    }

    @Override
    public OptionalLong triggerEdges() {
        return modulator.triggerEdges();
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
