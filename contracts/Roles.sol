// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {AccessControlUpgradeable} from "@openzeppelin/contracts-upgradeable/access/AccessControlUpgradeable.sol";
import {IAgentTrustRegistry} from "./interfaces/IAgentTrustRegistry.sol";
import {Store} from "./libraries/Store.sol";

/// @title The registry's roles, of which the admin's always has a holder
/// @dev Version 1 kept no count, so an admin from that time is counted once it grants a role or is granted its own again.
abstract contract Roles is AccessControlUpgradeable {
    bytes32 public constant CURATOR_ROLE = keccak256("CURATOR_ROLE");
    bytes32 public constant GUARDIAN_ROLE = keccak256("GUARDIAN_ROLE");
    bytes32 public constant REPORTER_ROLE = keccak256("REPORTER_ROLE");

    function _grantWorkingRoles(address account) internal {
        _grantRole(CURATOR_ROLE, account);
        _grantRole(GUARDIAN_ROLE, account);
        _grantRole(REPORTER_ROLE, account);
    }

    function _grantRole(bytes32 role, address account) internal override returns (bool granted) {
        granted = super._grantRole(role, account);
        _recount(account);
        _recount(msg.sender);
    }

    function _revokeRole(bytes32 role, address account) internal override returns (bool revoked) {
        revoked = super._revokeRole(role, account);
        if (!revoked || role != DEFAULT_ADMIN_ROLE) return revoked;
        _recount(account);
        _recount(msg.sender);
        if (Store.root().adminCount == 0) revert IAgentTrustRegistry.LastAdmin(account);
    }

    function _recount(address account) private {
        Store.Layout storage store = Store.root();
        // Neither of these two can ever send a call.
        bool counts = hasRole(DEFAULT_ADMIN_ROLE, account) && account != address(0) && account != address(this);
        if (counts == store.countedAdmins[account]) return;
        store.countedAdmins[account] = counts;
        store.adminCount = counts ? store.adminCount + 1 : store.adminCount - 1;
    }
}
