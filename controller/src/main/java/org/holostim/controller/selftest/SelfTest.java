package org.holostim.controller.selftest;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.holostim.controller.safety.LightSwitch;
import org.holostim.controller.selftest.Finding.Result;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.device.DeviceException;
import org.holostim.drivers.hardware.Hardware;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.wiring.DaqWiring;
import org.holostim.drivers.wiring.Signal;
import org.holostim.drivers.wiring.Wiring;

/** Runs every check. The modulator stays at 0 V throughout, and the shutter closed unless it may be opened. */
public final class SelfTest {
    private final Jig jig;
    private final Wiring wiring;
    private final List<Finding> findings = new ArrayList<>();

    public SelfTest(Rig rig, Wiring wiring, Hardware hardware, RigClock clock) {
        this.wiring = wiring;
        jig = new Jig(
                rig,
                hardware.devices(),
                hardware.probes(),
                clock,
                new LightSwitch(hardware.devices(), rig.supervision()));
    }

    /** Safe from any thread. Nothing moves or opens after it. */
    public void stop() {
        jig.light().hold();
    }

    /** What is open to the user is asked for through {@code prompt}. */
    public List<Finding> run(boolean mayOpenShutter, long interlockWaitNanos, Consumer<String> prompt) {
        DaqWiring daq = wiring.daq();
        var safety = new SafetyChecks(jig);
        var clocks = new ClockChecks(jig);
        var slm = new SlmCheck(jig);
        check("shutter", daq.has(Signal.SHUTTER), () -> safety.shutter(mayOpenShutter));
        check("watchdog", daq.has(Signal.SHUTTER), safety::watchdog);
        check("interlock", daq.has(Signal.INTERLOCK), () -> safety.interlock(interlockWaitNanos, prompt));
        check("galvo x step", daq.has(Signal.GALVO_X), () -> GalvoCheck.run(jig, 0));
        check("galvo y step", daq.has(Signal.GALVO_Y), () -> GalvoCheck.run(jig, 1));
        check("SLM write", wiring.hasRealSlm(), slm::write);
        check("SLM flip", wiring.hasRealSlm(), () -> slm.flip(wiring.slm()));
        var edges = new EdgeChecks(jig);
        check("SLM trigger", wiring.hasRealSlm(), edges::slmTrigger);
        check("SLM memory", wiring.hasRealSlm(), () -> edges.storedFrames(wiring.slm(), mayOpenShutter));
        check("light mark", daq.has(Signal.LIGHT), edges::lightMark);
        check("start and cut", daq.playsWaveforms(), clocks::startAndCut);
        check("trigger loop-back", daq.has(Signal.TRIGGER), clocks::trigger);
        check("DDS waveform", daq.has(Signal.DDS), clocks::dds);
        return List.copyOf(findings);
    }

    private void check(String name, boolean real, Supplier<Result> check) {
        Result result;
        try {
            result = check.get();
        } catch (DeviceException e) {
            result = Result.fail(String.valueOf(e.getMessage()));
        }
        result = jig.light()
                .dark()
                .map(failure -> Result.fail("a device would not go dark: " + failure))
                .orElse(result);
        boolean simulated = !real && result.verdict() != Finding.Verdict.SKIP;
        findings.add(new Finding(name, result.verdict(), (simulated ? "simulated: " : "") + result.detail()));
    }
}
