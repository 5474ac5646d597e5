package org.holostim.drivers.wiring;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.holostim.drivers.rig.Rig;

/** The real part of a rig. Its files are only named here, since a journal must open on a machine that lacks them. */
public record Wiring(
        SlmLink slm, Optional<Path> lut, Optional<Path> correction, boolean subtractCorrection, DaqWiring daq) {
    private static final int MEADOWLARK_FRAMES = 752;
    private static final int WIDE_PANEL_PX = 1920;
    private static final int WIDE_PANEL_HZ = 423;

    public boolean hasRealSlm() {
        return !(slm instanceof SlmLink.Simulated);
    }

    public boolean hasRealDevice() {
        return hasRealSlm() || !daq.names().isEmpty();
    }

    /** Throws an IllegalArgumentException for a mix that cannot work, or that would send real light astray. */
    public void requireFit(Rig rig) {
        require(!hasRealSlm() || rig.slm().present(), "slm.driver names a driver, but slm.present is false");
        require(
                !(slm instanceof SlmLink.Pcie) || lut.isPresent(),
                "slm.lut is needed: without it, a Meadowlark's grey levels are not phases");
        require(
                !(slm instanceof SlmLink.Pcie pcie)
                        || pcie.timeoutMs() < rig.supervision().deviceTimeoutMs(),
                "meadowlark.timeout_ms must be less than supervision.device_timeout_ms");
        together(Signal.GALVO_X, Signal.GALVO_Y);
        together(Signal.FEEDBACK_X, Signal.FEEDBACK_Y);
        together(Signal.FRAME_COUNTER, Signal.FRAME_CLOCK);
        needs(Signal.FEEDBACK_X, Signal.GALVO_X);
        needs(Signal.SHUTTER_SENSE, Signal.SHUTTER);
        needs(Signal.LOOPBACK, Signal.TRIGGER);
        needs(Signal.DDS_CLOCK, Signal.DDS);
        require(
                !daq.has(Signal.GALVO_X) || rig.galvos().isPresent(),
                "daqmx.galvo_x is wired, but galvos.present is false");
        require(!daq.has(Signal.DDS) || rig.aod().isPresent(), "daqmx.dds is wired, but aod.present is false");
        requireTimingLines(rig);
        for (Signal timed :
                List.of(Signal.PMT, Signal.TRIGGER, Signal.DDS, Signal.POWER_COPY, Signal.LIGHT, Signal.SLM_TRIGGER)) {
            require(
                    !daq.has(timed) || daq.playsWaveforms(),
                    "daqmx." + timed.key() + " needs the clock of daqmx.modulator or galvo_x");
        }
        if (daq.playsWaveforms()) {
            wiredOrAbsent(Signal.TRIGGER, rig.lines().trigger(), "lines.trigger", "");
            wiredOrAbsent(Signal.PMT, rig.lines().pmt(), "lines.pmt", "");
        }
        if (!daq.laserOff() && (daq.has(Signal.MODULATOR) || daq.has(Signal.SHUTTER))) {
            requireRealPath(rig);
        }
    }

    private void requireTimingLines(Rig rig) {
        together(Signal.SLM_FLIP, Signal.SLM_FLIP_COUNTER);
        needs(Signal.SLM_FLIP, Signal.SLM_TRIGGER);
        needs(Signal.TRIGGER_COUNTER, Signal.TRIGGER);
        needs(Signal.LIGHT_RETURN, Signal.LIGHT);
        needs(Signal.LIGHT_RETURN, Signal.FRAME_COUNTER);
        needs(Signal.FRAME_RESET, Signal.FRAME_COUNTER);
        require(
                !daq.has(Signal.LIGHT)
                        || !daq.has(Signal.SLM_TRIGGER)
                        || daq.board(Signal.LIGHT).equalsIgnoreCase(daq.board(Signal.SLM_TRIGGER)),
                "daqmx.light and slm_trigger must be on one board");
        require(
                !daq.has(Signal.SLM_TRIGGER) || (slm instanceof SlmLink.Pcie pcie && !pcie.triggered()),
                "daqmx.slm_trigger needs a Meadowlark with meadowlark.triggered = false, since the panel has one trigger input");
        require(
                !daq.has(Signal.SLM_TRIGGER)
                        || rig.slm().widthPx() != WIDE_PANEL_PX
                        || rig.slm().refreshHz() <= WIDE_PANEL_HZ,
                "with daqmx.slm_trigger, slm.refresh_hz must be at most " + WIDE_PANEL_HZ
                        + ", since this panel begins a frame up to 2.36 ms after the edge");
        if (rig.timing().preloadedFrames() > 0 && slm instanceof SlmLink.Pcie pcie) {
            require(
                    pcie.abi() == SlmLink.Abi.P4 && rig.timing().preloadedFrames() <= MEADOWLARK_FRAMES,
                    "slm.preloaded_frames needs meadowlark.abi = \"p4\", and that panel holds " + MEADOWLARK_FRAMES);
            require(
                    daq.has(Signal.SLM_FLIP),
                    "slm.preloaded_frames needs daqmx.slm_flip, since one missed edge would put every later frame out of step");
        }
    }

    private void requireRealPath(Rig rig) {
        String orDark = "; to test with the laser switched off, set daqmx.laser_off = true";
        require(
                daq.has(Signal.MODULATOR) && daq.has(Signal.SHUTTER),
                "real light needs both daqmx.modulator and daqmx.shutter" + orDark);
        require(
                hasRealSlm() || !rig.slm().present(),
                "real light cannot pass a simulated SLM: set slm.driver, or slm.present = false" + orDark);
        wiredOrAbsent(Signal.GALVO_X, rig.galvos().isPresent(), "galvos.present", orDark);
        wiredOrAbsent(Signal.DDS, rig.aod().isPresent(), "aod.present", orDark);
        wiredOrAbsent(Signal.FRAME_CLOCK, rig.lines().frameClock(), "lines.frame_clock", orDark);
    }

    private void wiredOrAbsent(Signal signal, boolean present, String key, String advice) {
        require(
                daq.has(signal) || !present,
                "with real outputs, either wire daqmx." + signal.key() + " or set " + key + " = false" + advice);
    }

    private void together(Signal one, Signal other) {
        needs(one, other);
        needs(other, one);
    }

    private void needs(Signal signal, Signal needed) {
        require(!daq.has(signal) || daq.has(needed), "daqmx." + signal.key() + " needs daqmx." + needed.key() + " too");
    }

    private static void require(boolean condition, String otherwise) {
        if (!condition) {
            throw new IllegalArgumentException(otherwise);
        }
    }
}
