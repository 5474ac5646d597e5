package org.holostim.controller.startup;

import java.util.ArrayList;
import java.util.List;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.holostim.controller.hologram.Acceptance;
import org.holostim.controller.hologram.BackendFailure;
import org.holostim.controller.hologram.DeviceWorkspace;
import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.controller.internal.compute.ComputeDevice;
import org.holostim.controller.internal.compute.PictureDevice;
import org.holostim.controller.problem.Problem;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tries the compute devices in turn, and takes the first whose kernels compile and give the reference's results. */
final class DeviceSearch {
    private static final Logger LOG = LoggerFactory.getLogger(DeviceSearch.class);

    private final List<ComputeDevice> devices;

    DeviceSearch(List<ComputeDevice> devices) {
        this.devices = List.copyOf(devices);
    }

    /** Throws a {@link Problem} with what to install if there is no device. */
    static DeviceSearch ofThisMachine() {
        try {
            DeviceWorkspace.Provider provider = ServiceLoader.load(DeviceWorkspace.Provider.class)
                    .findFirst()
                    .orElseThrow(
                            () -> new Problem(
                                    "no TornadoVM SDK was found; install TornadoVM 5.2 for JDK 25 and your GPU's OpenCL driver, and set TORNADOVM_HOME"));
            return new DeviceSearch(
                    provider instanceof ComputeDevice.Finder finder
                            ? finder.devices()
                            : List.of(new PointsOnly(provider)));
        } catch (BackendFailure e) {
            throw new Problem(String.valueOf(e.getMessage()), e);
        } catch (ServiceConfigurationError | LinkageError e) {
            throw notLoaded(e);
        }
    }

    private static Problem notLoaded(Error cause) {
        return new Problem(
                "the SDK in TORNADOVM_HOME did not load (" + cause + "); install TornadoVM 5.2 for JDK 25", cause);
    }

    /** A user's own provider picks its device by itself. */
    private record PointsOnly(DeviceWorkspace.Provider provider) implements ComputeDevice {
        @Override
        public DeviceWorkspace openForPoints(Pupil pupil) {
            return provider.open(pupil);
        }

        @Override
        public PictureDevice openForPictures(int width, int height, int planes) {
            throw new BackendFailure("this back end solves only points");
        }
    }

    DeviceWorkspace forPoints(Pupil pupil) {
        return first(device -> device.openForPoints(pupil), Acceptance::require, DeviceWorkspace::close);
    }

    PictureDevice forPictures(int width, int height, int planes) {
        // The check's own scene must fit too.
        return first(
                device -> device.openForPictures(
                        Math.max(width, PictureAcceptance.WIDTH),
                        Math.max(height, PictureAcceptance.HEIGHT),
                        Math.max(planes, PictureAcceptance.PLANES)),
                PictureAcceptance::require,
                PictureDevice::close);
    }

    /** Throws a {@link Problem} with every device's failure if none will do. */
    private <T> T first(Function<ComputeDevice, T> open, Consumer<T> check, Consumer<T> close) {
        List<BackendFailure> failures = new ArrayList<>();
        for (ComputeDevice device : devices) {
            try {
                T accepted = checked(open.apply(device), check, close);
                failures.forEach(failure -> LOG.warn("A device was passed over: {}", failure.getMessage()));
                return accepted;
            } catch (BackendFailure e) {
                failures.add(e);
            } catch (LinkageError e) {
                throw notLoaded(e);
            }
        }
        throw new Problem(
                failures.stream().map(Throwable::getMessage).collect(Collectors.joining("; ")), failures.getFirst());
    }

    private static <T> T checked(T opened, Consumer<T> check, Consumer<T> close) {
        try {
            check.accept(opened);
            return opened;
        } catch (BackendFailure e) {
            try {
                close.accept(opened);
            } catch (BackendFailure second) {
                e.addSuppressed(second);
            }
            throw e;
        }
    }
}
