/**
 * What a package manager will ask for, given its lock file. {@link io.forefetch.app.locks.LockKind}
 * tells the files apart. Each is read into a tree of {@link io.forefetch.app.locks.LockNode}, from
 * which one class for each client makes {@link io.forefetch.app.locks.LockedPackages}.
 */
@NullMarked
package io.forefetch.app.locks;

import org.jspecify.annotations.NullMarked;
