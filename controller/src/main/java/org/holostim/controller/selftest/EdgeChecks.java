package org.holostim.controller.selftest;

import static org.holostim.controller.selftest.Finding.figure;

import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.holostim.controller.selftest.Finding.Result;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.device.DeviceException;
import org.holostim.drivers.device.FrameCounter;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.device.Slm;
import org.holostim.drivers.device.Track;
import org.holostim.drivers.device.Waveform;
import org.holostim.drivers.rig.SlmSpec;
import org.holostim.drivers.wiring.SlmLink;

/** The lines that the board's clock drives beside the light: the SLM's trigger, and the light's own mark. */
record EdgeChecks(Jig jig) {
    /** Two levels must be this many standard deviations of one sample apart to be told from each other. */
    private static final double LEAST_CONTRAST = 5;

    private static final double LEAST_VOLTS = 0.005;

    private record Level(double volts, double spread) {}

    private Slm slm() {
        return jig.devices().slm();
    }

    private PhaseFrame frame(boolean striped) {
        PhaseFrame frame = PhaseFrame.blank(jig.rig().slm());
        for (int i = 0; striped && i < frame.grey().length; i++) {
            frame.grey()[i] = (byte) (i % frame.widthPx() / 4 % 2 * 128);
        }
        return frame;
    }

    /** Sends an edge, and waits until the frame has settled. */
    private void flip() {
        SlmSpec spec = jig.rig().slm();
        var _ = jig.playThrough(jig.dark(
                        4 + jig.samples((1000 / spec.refreshHz() + spec.settleMs()) / 1000),
                        Optional.empty(),
                        Optional.empty(),
                        false)
                .flippingAt(1));
    }

    Result slmTrigger() {
        if (!jig.rig().slm().present() || !slm().takesEdges()) {
            return Result.skip("daqmx.slm_trigger is not wired, so the computer changes the frames of a sequence");
        }
        slm().load(frame(false));
        flip();
        try {
            slm().requireFlips(1, () -> 1);
        } catch (DeviceException e) {
            return Result.fail(
                    "the panel did not flip within a refresh of the edge; check daqmx.slm_trigger and slm.refresh_hz ("
                            + e.getMessage() + ")");
        }
        return new Result(Finding.Verdict.PASS, "a waiting frame flipped at the board's edge");
    }

    /** No call says which frame is showing, so a photodiode in the zero order has to tell a flat frame from a striped one. */
    Result storedFrames(SlmLink link, boolean mayOpen) {
        if (jig.rig().timing().preloadedFrames() < 2 || !(link instanceof SlmLink.Pcie panel)) {
            return Result.skip("the rig has no real panel with slm.preloaded_frames");
        }
        if (!mayOpen) {
            return Result.skip("--open-shutter would find meadowlark.first_edge_shows");
        }
        jig.light().openShutter();
        slm().show(frame(false));
        Level flat = level();
        slm().show(frame(true));
        Level striped = level();
        double contrast = Math.abs(flat.volts() - striped.volts());
        if (contrast < Math.max(LEAST_VOLTS, LEAST_CONTRAST * Math.max(flat.spread(), striped.spread()))) {
            return Result.fail("a flat and a striped frame gave " + figure(flat.volts()) + " and "
                    + figure(striped.volts()) + " V; put a photodiode in the zero order, on daqmx.pmt");
        }
        slm().store(0, 2, frame(false));
        slm().store(1, 2, frame(true));
        slm().stepThrough(2);
        boolean[] wasFlat = new boolean[3];
        for (int edge = 0; edge < wasFlat.length; edge++) {
            flip();
            wasFlat[edge] = Math.abs(level().volts() - flat.volts()) < contrast / 2;
        }
        slm().requireFlips(wasFlat.length, () -> wasFlat.length);
        slm().show(frame(false));
        if (wasFlat[0] == wasFlat[1] || wasFlat[1] == wasFlat[2]) {
            return Result.fail("three edges did not go round two stored frames; auto-increment needs firmware 2.4");
        }
        int shown = (panel.firstEdgeShows().orElse(0) + (wasFlat[0] ? 0 : 1)) % 2;
        return Result.of(
                panel.firstEdgeShows().equals(OptionalInt.of(shown)),
                "the first edge shows frame " + shown,
                "set meadowlark.first_edge_shows = " + shown);
    }

    private Level level() {
        for (long end = jig.clock().nowNanos()
                        + Nanos.ofMillis(jig.rig().slm().settleMs()
                                + jig.rig().laser().shutterOpenMs()
                                + 1000 / jig.rig().slm().refreshHz());
                jig.clock().nowNanos() < end; ) {
            jig.pause(Nanos.ofMillis(1));
            var _ = jig.light().feedWatchdog();
        }
        var _ = jig.playThrough(jig.dark(jig.samples(0.002) + 2, Optional.empty(), Optional.empty(), true));
        double[] volts = Stream.generate(jig.devices().digitiser()::read)
                .takeWhile(block -> block.samples() > 0)
                .flatMapToDouble(block -> Arrays.stream(block.pmt()))
                .toArray();
        double mean = Arrays.stream(volts).average().orElse(0);
        return new Level(
                mean,
                Math.sqrt(Arrays.stream(volts)
                        .map(each -> (each - mean) * (each - mean))
                        .average()
                        .orElse(0)));
    }

    Result lightMark() {
        FrameCounter counter = jig.devices().frameCounter();
        if (!counter.latches()) {
            return Result.skip("daqmx.light_return is not wired, so software reads the imaging frame");
        }
        var _ = counter.latched();
        Track pulse = Track.chain(Track.level(0, jig.samples(0.001)), Track.level(1, jig.samples(0.001)));
        Track two = Track.chain(pulse, pulse);
        var _ = jig.playThrough(new Waveform(
                jig.rig().laser().sampleRateHz(),
                Track.level(0, two.samples() + jig.samples(0.01)),
                Optional.empty(),
                Optional.empty(),
                false,
                new Waveform.Marks(two, OptionalLong.empty())));
        int noted = counter.latched().size();
        return Result.of(
                noted == 2, "two dark pulses noted " + noted + " frames", "connect daqmx.light to light_return");
    }
}
