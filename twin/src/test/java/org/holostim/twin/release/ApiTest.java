package org.holostim.twin.release;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The checker itself, on pairs of small programs that are really compiled. */
class ApiTest {
    @TempDir
    Path folder;

    @ParameterizedTest(name = "{0} to {1}")
    @CsvSource(delimiter = '|', textBlock = """
            public class A {}                                | class A {}                                             | p.A is gone
            public class A { public class B {} }             | public class A { private class B {} }                  | p.A$B is gone
            public class A { public interface B {} }         | public class A { protected interface B {} }            | no longer public
            public class A { public static class B {} }      | public class A { public class B {} }                   | class is gone
            public class A {}                                | public interface A {}                                  | class is gone
            public class A {}                                | public final class A {}                                | no longer extensible
            public class A {}                                | public abstract class A {}                             | no longer instantiable
            public class A {}                                | public class A { public A(int i) {} }                  | new() is gone
            public class A<T> {}                             | public class A<T extends Number> {}                    | class<T extends Object> is gone
            public interface A { record B() implements A {} } | public sealed interface A { record B() implements A {} } | no longer extensible
            public sealed interface A { record B() implements A {} } | public interface A { record B() implements A {} } | no longer sealed
            public class A implements Cloneable {}           | public class A {}                                      | is a Cloneable is gone
            public class A extends ThreadLocal<Long> {}      | public class A extends ThreadLocal<Byte> {}            | is a ThreadLocal<Long> is gone
            public class A extends RuntimeException {}       | public class A extends Exception {}                    | is a RuntimeException is gone
            public class A { protected void m() {} }         | public class A {}                                      | void m() is gone
            public class A { public void m() {} }            | public class A { protected void m() {} }               | m() is no longer public
            public class A { public void m() {} }            | public class A { public final void m() {} }            | no longer overridable
            public class A { public void m() {} }            | public class A { public static void m() {} }           | void m() is gone
            public class A { public static void m() {} }     | public class A { public void m() {} }                  | static void m() is gone
            public class A extends B {} class B { public void m() {} } | public class A extends B {} class B {}       | void m() is gone
            public interface A { int m(); }                  | public interface A { long m(); }                       | int m() is gone
            public interface A { void m(int i); }            | public interface A { void m(long i); }                 | m(int) is gone
            public interface A { void m(int... i); }         | public interface A { void m(int[] i); }                | no longer variadic
            public interface A { Class<? extends A> m(); }   | public interface A { Class<? super A> m(); }           | Class<? extends p.A> m() is gone
            public interface A { void m(); }                 | public interface A { void m() throws Exception; }      | void m() is gone
            public interface A { void m() throws Exception; } | public interface A { void m(); }                      | throws Exception is gone
            public interface A {}                            | public interface A { void m(); }                       | m() is newly demanded
            public interface A { default void m() {} }       | public interface A { void m(); }                       | m() is newly demanded
            public interface A {}                            | public interface A extends Runnable {}                 | run() is newly demanded
            public abstract class A {}                       | public abstract class A { abstract void m(); }         | m() is newly demanded
            public interface A { int N = 1; }                | public interface A { int N = 2; }                      | N = 1 is gone
            public interface A { String S = "a"; }           | public interface A { String S = "b"; }                 | S = a is gone
            public class A { public int n; }                 | public class A { public final int n = hashCode(); }    | no longer writable
            public class A { public Class<A> c; }            | public class A { public Class<?> c; }                  | Class<p.A> c is gone
            public enum A { X, Y }                           | public enum A { X }                                    | constant Y is gone
            public record A(int x, int y) {}                 | public record A(int y, int x) {}                       | component 0 x is gone
            public record A(int x) {}                        | public record A(int x, int y) {}                       | new(int) is gone
            """)
    void aBreakIsNamed(String released, String today, String named) throws IOException {
        assertThat(breaks(released, today)).anyMatch(line -> line.contains(named));
    }

    @ParameterizedTest(name = "{0} to {1}")
    @CsvSource(delimiter = '|', textBlock = """
            public class A { void m() {} private int n; }    | public class A { public int k; public void other() {} }
            public final class A { protected void m() {} }   | public class A implements Cloneable { public void m() {} }
            public class A { public void m() {} }            | public class A extends B {} class B { public void m() {} }
            public class A { public int hashCode() { return 1; } } | public class A {}
            public interface A { void m(); }                 | public interface A { default void m() {} default void k() {} }
            public interface A { void close(); }             | public interface A extends AutoCloseable { void close(); }
            public class A {}                                | public class A implements Comparable<A> { public int compareTo(A a) { return 0; } }
            public enum A { X }                              | public enum A { X { }, Y }
            public record A(int x) {}                        | public record A(int x, int y) { public A(int x) { this(x, 0); } }
            public sealed interface A { enum B implements A {} } | public sealed interface A { String name(); enum B implements A {} enum C implements A {} }
            """)
    void anAdditionIsNoBreak(String released, String today) throws IOException {
        assertThat(breaks(released, today)).isEmpty();
    }

    @Test
    void aNewPublicTypeMustBeInternalOrMeantForUsers() throws IOException {
        Promises none = new Promises();
        Promises open = compile("p", "public class A { public class Nested {} } class Hidden {}");
        assertThat(Api.strays(open, none, List.of())).containsExactly("p.A");
        assertThat(Api.strays(open, none, List.of("p.A"))).isEmpty();
        assertThat(Api.strays(open, open, List.of())).isEmpty();
        assertThat(Api.strays(compile("p.internal.q", "public class A {}"), none, List.of()))
                .isEmpty();
        assertThat(Api.strays(compile("p.internals", "public class A {}"), none, List.of()))
                .containsExactly("p.internals.A");
    }

    /** The release goes through its text, as the kept lists do. */
    private List<String> breaks(String released, String today) throws IOException {
        return Promises.parse(compile("p", released).lines()).brokenBy(compile("p", today));
    }

    private Promises compile(String inPackage, String source) throws IOException {
        Path classes = Files.createTempDirectory(folder, "classes");
        Path file = Files.writeString(classes.resolve("A.java"), "package " + inPackage + "; " + source);
        // An empty class path saves the compiler from opening every library.
        int status = ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, "-proc:none", "-cp", classes.toString(), file.toString());
        assertThat(status).as(source).isZero();
        return Api.of(List.of(classes));
    }
}
