package org.holostim.drivers.daqmx;

import java.util.List;
import java.util.stream.Collectors;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.wiring.DaqWiring;
import org.holostim.drivers.wiring.Signal;

/** Makes the tasks of one rig's analog channels, each with the range that the rig needs. */
record Channels(Daqmx daq, DaqWiring wiring, Rig rig) {
    private static final double REFERENCE_HZ = 10e6;

    static String role(List<Signal> signals) {
        return "daqmx." + signals.stream().map(Signal::key).collect(Collectors.joining(", "));
    }

    void add(Task task, List<Signal> signals) {
        for (Signal signal : signals) {
            String name = wiring.name(signal);
            double volts = rangeVolts(signal);
            task.call((api, handle) -> switch (signal.port()) {
                case ANALOG_OUT -> api.createAOVoltageChan(handle, name, "", -volts, volts, Api.VOLTS, null);
                case ANALOG_IN ->
                    api.createAIVoltageChan(handle, name, "", Api.DEFAULT_TERMINALS, -volts, volts, Api.VOLTS, null);
                default -> api.createDOChan(handle, name, "", Api.ALL_LINES);
            });
        }
    }

    private double rangeVolts(Signal signal) {
        return switch (signal) {
            case MODULATOR ->
                Math.min(10, Math.floor(rig.laser().volts(rig.laser().maxPowerMw())) + 1);
            case GALVO_X, GALVO_Y -> rig.galvos().orElseThrow().maxVolts();
            default -> wiring.inputRangeVolts();
        };
    }

    /** The board whose analog outputs' clock and start all other tasks follow. */
    String leader() {
        return wiring.board(wiring.has(Signal.MODULATOR) ? Signal.MODULATOR : Signal.GALVO_X);
    }

    /** All clocked tasks on one board must agree on its reference. */
    void lockToReference(Task task, Signal signal) {
        if (wiring.has(Signal.REFERENCE_CLOCK) && wiring.board(signal).equalsIgnoreCase(leader())) {
            task.call((api, handle) -> api.setRefClkSrc(handle, wiring.name(Signal.REFERENCE_CLOCK)));
            task.call((api, handle) -> api.setRefClkRate(handle, REFERENCE_HZ));
        }
    }
}
