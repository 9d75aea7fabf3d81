// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {UUPSUpgradeable} from "@openzeppelin/contracts/proxy/utils/UUPSUpgradeable.sol";
import {MulticallUpgradeable} from "@openzeppelin/contracts-upgradeable/utils/MulticallUpgradeable.sol";
import {IAgentAttestations} from "./interfaces/IAgentAttestations.sol";
import {IAgentNames} from "./interfaces/IAgentNames.sol";
import {IAgentReports} from "./interfaces/IAgentReports.sol";
import {IAgentTrustRegistry} from "./interfaces/IAgentTrustRegistry.sol";
import {Actions} from "./libraries/Actions.sol";
import {Attestations} from "./libraries/Attestations.sol";
import {Capabilities} from "./libraries/Capabilities.sol";
import {Conduct} from "./libraries/Conduct.sol";
import {Epochs} from "./libraries/Epochs.sol";
import {Hooks} from "./libraries/Hooks.sol";
import {Names} from "./libraries/Names.sol";
import {Scoring} from "./libraries/Scoring.sol";
import {Agent, Operator, Standing, Store, Validator} from "./libraries/Store.sol";
import {Timeline} from "./libraries/Timeline.sol";
import {Validators} from "./libraries/Validators.sol";
import {Wallets} from "./libraries/Wallets.sol";
import {Roles} from "./Roles.sol";
import {SignedCalls} from "./SignedCalls.sol";

/// @title Agent Trust Registry
/// @notice Deploy it behind an ERC-1967 proxy. `IAgentTrustRegistry` documents every function.
/// @dev This contract says who may call what. The rules live in linked libraries, which keeps it under the size limit;
/// only the usual cases of the views and `recordAction`, which are called most, run here and so save a delegate call.
contract AgentTrustRegistry is IAgentTrustRegistry, Roles, SignedCalls, UUPSUpgradeable, MulticallUpgradeable {
    uint8 private constant VERSION = 3;
    // The ERC-165 id of registerAgent, getAgent, updateTrustScore, setAgentState, promoteAgent, recordAction,
    // addAttestation and decommissionAgent.
    bytes4 private constant CORE_INTERFACE_ID = 0xee42b3c1;

    modifier write() {
        _beginWrite(false);
        _;
    }

    /// @dev For a call that can go on in a pause, since it cannot raise anyone's trust.
    modifier writeEvenInPause(bool isAllowed) {
        _beginWrite(isAllowed);
        _;
    }

    /// @dev The curator works through a pause, which may be there to give it time.
    modifier asCurator() {
        _checkRole(CURATOR_ROLE);
        _beginWrite(true);
        _;
    }

    /// @custom:oz-upgrades-unsafe-allow constructor
    constructor() {
        _disableInitializers();
    }

    /// @notice Sets up a new proxy.
    /// @param admin Gets every role.
    /// @param relayer Gets every role but admin. The zero address for none.
    function initialize(address admin, address relayer) external initializer {
        if (admin == address(0) || admin == relayer) revert InvalidAdmin(admin);
        __EIP712_init("AgentTrustRegistry", "1");
        _grantRole(DEFAULT_ADMIN_ROLE, admin);
        _grantWorkingRoles(admin);
        if (relayer != address(0)) _grantWorkingRoles(relayer);
        startVersion();
    }

    /// @inheritdoc IAgentTrustRegistry
    function startVersion() public {
        Store.Layout storage store = Store.root();
        if (store.version == VERSION) return;
        if (store.rulesSince == 0) {
            store.rulesSince = uint40(block.timestamp);
            emit VersionStarted(2);
        }
        store.version = VERSION;
        emit VersionStarted(VERSION);
    }

    // Names

    /// @inheritdoc IAgentTrustRegistry
    function registerAgent(
        string calldata agentDid,
        string calldata operatorDid,
        string[] calldata capabilities
    ) external write {
        _register(agentDid, operatorDid, capabilities, msg.sender, false, new address[](0));
    }

    /// @inheritdoc IAgentNames
    function registerAgentBySig(
        Registration calldata registration,
        Authorization[] calldata authorizations
    ) external write {
        _register(
            registration.agentDid,
            registration.operatorDid,
            registration.capabilities,
            registration.controller,
            registration.activate,
            _signers(authorizations)
        );
    }

    /// @inheritdoc IAgentNames
    function setCapabilities(string calldata agentDid, string[] calldata capabilities) external write {
        Names.setCapabilities(agentDid, capabilities);
    }

    /// @inheritdoc IAgentNames
    function proposeController(
        string calldata agentDid,
        address proposed
    ) external writeEvenInPause(proposed == address(0)) {
        Names.proposeController(agentDid, proposed);
    }

    /// @inheritdoc IAgentNames
    function acceptController(string calldata agentDid, string calldata operatorDid) external write {
        Names.acceptController(agentDid, operatorDid);
        Attestations.dropOwn(agentDid);
    }

    /// @inheritdoc IAgentNames
    function setAgentProven(string calldata agentDid, address controller, bool proven) external asCurator {
        Names.setAgentProven(agentDid, controller, proven);
    }

    /// @inheritdoc IAgentNames
    function setOperatorProven(string calldata operatorDid, address owner, bool proven) external asCurator {
        Names.setOperatorProven(operatorDid, owner, proven);
    }

    /// @inheritdoc IAgentNames
    function reclaimAgentDid(string calldata agentDid, address claimant) external asCurator {
        Names.reclaimAgentDid(agentDid, claimant);
    }

    /// @inheritdoc IAgentNames
    function reclaimOperatorDid(string calldata operatorDid, address claimant) external asCurator {
        Names.reclaimOperatorDid(operatorDid, claimant);
    }

    // States and autonomy

    /// @inheritdoc IAgentTrustRegistry
    function setAgentState(string calldata agentDid, AgentState state) external {
        _setState(agentDid, state, hasRole(GUARDIAN_ROLE, msg.sender));
    }

    /// @inheritdoc IAgentTrustRegistry
    function setOwnAgentState(string calldata agentDid, AgentState state) external {
        _setState(agentDid, state, false);
    }

    /// @inheritdoc IAgentTrustRegistry
    function decommissionAgent(string calldata agentDid) external {
        _setState(agentDid, AgentState.Decommissioned, hasRole(GUARDIAN_ROLE, msg.sender));
    }

    /// @inheritdoc IAgentTrustRegistry
    function promoteAgent(string calldata agentDid, AutonomyLevel level) external write {
        _promote(agentDid, level, msg.sender, hasRole(REPORTER_ROLE, msg.sender));
    }

    /// @inheritdoc IAgentTrustRegistry
    function promoteAgentBySig(
        string calldata agentDid,
        AutonomyLevel level,
        Authorization calldata authorization
    ) external write {
        _promote(agentDid, level, _signer(authorization), false);
    }

    /// @inheritdoc IAgentTrustRegistry
    function refresh(string calldata agentDid) external writeEvenInPause(true) {
        Conduct.refresh(agentDid);
    }

    /// @inheritdoc IAgentTrustRegistry
    function shareBar(string calldata agentDid) external writeEvenInPause(true) {
        Conduct.shareBar(agentDid);
    }

    // Reports

    /// @inheritdoc IAgentTrustRegistry
    function recordAction(string calldata agentDid, bool success) external {
        _checkRole(REPORTER_ROLE);
        _admit(!success);
        Actions.record(agentDid, success ? 1 : 0, success ? 0 : 1);
    }

    /// @inheritdoc IAgentReports
    function recordActions(ActionBatch[] calldata batches) external {
        _checkRole(REPORTER_ROLE);
        for (uint256 i; i < batches.length; ++i) {
            ActionBatch calldata batch = batches[i];
            if (batch.successes == 0 && batch.failures == 0) revert EmptyBatch(i);
            _admit(batch.successes == 0);
            Actions.record(batch.agentDid, batch.successes, batch.failures);
        }
    }

    /// @inheritdoc IAgentTrustRegistry
    function updateTrustScore(string calldata agentDid, int8 delta, string calldata reason) external {
        _report(agentDid, Cause.Reporter, delta, reason);
    }

    /// @inheritdoc IAgentReports
    function recordVerification(string calldata agentDid, bool passed) external {
        _checkRole(REPORTER_ROLE);
        _beginWrite(!passed);
        Conduct.recordVerification(agentDid, passed);
    }

    /// @inheritdoc IAgentReports
    function reportScopeViolation(string calldata agentDid, string calldata reason) external {
        _report(agentDid, Cause.ScopeViolation, 0, reason);
    }

    /// @inheritdoc IAgentReports
    function reportComplaint(string calldata agentDid, string calldata reason) external {
        _report(agentDid, Cause.Complaint, 0, reason);
    }

    /// @inheritdoc IAgentReports
    function reportDelegation(string calldata agentDid, bool valid) external {
        _checkRole(REPORTER_ROLE);
        _setDelegation(agentDid, Party.Reporter, valid);
    }

    /// @inheritdoc IAgentReports
    function revokeDelegation(string calldata agentDid) external {
        _setDelegation(agentDid, Party.Controller, false);
    }

    /// @inheritdoc IAgentReports
    function restoreDelegation(string calldata agentDid) external {
        _setDelegation(agentDid, Party.Controller, true);
    }

    // Validators and attestations

    /// @inheritdoc IAgentAttestations
    function addValidator(
        string calldata validatorDid,
        string calldata name,
        ValidatorType validatorType,
        address account,
        bool isHook
    ) external asCurator {
        Validators.add(validatorDid, name, validatorType, account, isHook);
    }

    /// @inheritdoc IAgentAttestations
    function removeValidator(string calldata validatorDid) external asCurator {
        Validators.remove(validatorDid);
    }

    /// @inheritdoc IAgentAttestations
    function setValidatorConsent(
        string calldata agentDid,
        string calldata validatorDid,
        bool given
    ) external writeEvenInPause(!given) {
        Attestations.setConsent(agentDid, validatorDid, given);
    }

    /// @inheritdoc IAgentTrustRegistry
    function addAttestation(string calldata agentDid, string calldata validatorDid, uint8 score) external {
        _admit(true);
        Attestations.attest(agentDid, validatorDid, score, 0, 0, msg.sender, Epochs.UNSIGNED);
    }

    /// @inheritdoc IAgentAttestations
    function attest(AttestationRequest calldata request) external {
        _attest(request, msg.sender, Epochs.UNSIGNED);
    }

    /// @inheritdoc IAgentAttestations
    function attestBySig(AttestationRequest calldata request, Authorization calldata authorization) external {
        _attest(request, _signer(authorization), authorization.nonce);
    }

    /// @inheritdoc IAgentAttestations
    function revokeAttestation(string calldata agentDid, string calldata validatorDid) external {
        _revoke(agentDid, validatorDid, msg.sender, Epochs.UNSIGNED);
    }

    /// @inheritdoc IAgentAttestations
    function revokeAttestationBySig(
        string calldata agentDid,
        string calldata validatorDid,
        Authorization calldata authorization
    ) external {
        _revoke(agentDid, validatorDid, _signer(authorization), authorization.nonce);
    }

    /// @inheritdoc IAgentAttestations
    function pruneAttestation(string calldata agentDid, string calldata validatorDid) external writeEvenInPause(true) {
        Attestations.prune(agentDid, validatorDid, hasRole(CURATOR_ROLE, msg.sender));
    }

    /// @inheritdoc IAgentAttestations
    function pruneDuplicateReview(
        string calldata agentDid,
        string calldata reviewerDid,
        string calldata keptDid
    ) external writeEvenInPause(true) {
        Attestations.pruneDuplicate(agentDid, reviewerDid, keptDid);
    }

    /// @inheritdoc IAgentAttestations
    function requestValidation(
        string calldata agentDid,
        string calldata validatorDid,
        bytes calldata attestationData
    ) external write {
        Attestations.requestValidation(agentDid, validatorDid, attestationData);
    }

    // Pause

    /// @inheritdoc IAgentTrustRegistry
    function pause() external onlyRole(GUARDIAN_ROLE) write {
        Store.root().paused = true;
        emit Paused(msg.sender);
    }

    /// @inheritdoc IAgentTrustRegistry
    function unpause() external onlyRole(GUARDIAN_ROLE) {
        if (!Store.root().paused) revert ExpectedPause();
        Store.root().paused = false;
        emit Unpaused(msg.sender);
    }

    // Views

    /// @inheritdoc IAgentTrustRegistry
    function paused() external view returns (bool) {
        return Store.root().paused;
    }

    /// @inheritdoc IAgentTrustRegistry
    function getAgent(string calldata agentDid) external view returns (AgentRecord memory) {
        Agent storage agent = Store.agent(keccak256(bytes(agentDid)));
        Standing memory standing = agent.standing;
        if (standing.registeredAt == 0) revert UnknownAgent(agentDid);
        uint256 lastUpdated = standing.updatedAt;
        (uint8 score, AutonomyLevel level) = _figures(agent, standing);
        return
            AgentRecord({
                agentDid: agentDid,
                operatorDid: Names.operatorOf(agent),
                trustScore: score,
                state: standing.state,
                autonomy: level,
                registeredAt: standing.registeredAt,
                lastUpdated: lastUpdated,
                totalActions: standing.totalActions,
                successfulActions: standing.successfulActions,
                capabilities: Capabilities.read(agent)
            });
    }

    /// @inheritdoc IAgentTrustRegistry
    function isTrusted(string calldata agentDid, uint8 minScore, AutonomyLevel minLevel) external view returns (bool) {
        Agent storage agent = Store.agent(keccak256(bytes(agentDid)));
        Standing memory standing = agent.standing;
        if (standing.state != AgentState.Active || !Scoring.isDelegated(standing)) return false;
        (uint8 score, AutonomyLevel level) = _figures(agent, standing);
        return level >= minLevel && score >= minScore && !Wallets.isBarred(agentDid);
    }

    /// @inheritdoc IAgentNames
    function getAgentHolding(string calldata agentDid) external view returns (Holding memory) {
        Agent storage agent = Store.agent(keccak256(bytes(agentDid)));
        return Holding({holder: agent.controller, generation: agent.generation, proof: agent.proof});
    }

    /// @inheritdoc IAgentNames
    function getOperatorHolding(string calldata operatorDid) external view returns (Holding memory) {
        Operator storage operator = Store.root().operators[keccak256(bytes(operatorDid))];
        return Holding({holder: operator.owner, generation: operator.generation, proof: operator.proof});
    }

    /// @inheritdoc IAgentAttestations
    function getValidator(
        string calldata validatorDid
    ) external view returns (address account, ValidatorType validatorType, bool isHook) {
        Validator storage validator = Store.root().validators[keccak256(bytes(validatorDid))];
        return (validator.account, validator.validatorType, validator.isHook);
    }

    /// @inheritdoc IAgentAttestations
    function getAttestation(
        string calldata agentDid,
        string calldata validatorDid
    ) external view returns (Attestation memory) {
        (bool stands, uint8 kind, uint8 score, uint64 expiresAt) = Attestations.find(agentDid, validatorDid);
        return Attestation(stands, AttestationType(kind), score, expiresAt);
    }

    /// @notice ERC-165. True for the eight core functions, 0xee42b3c1, and for the roles.
    function supportsInterface(bytes4 interfaceId) public view override returns (bool) {
        return interfaceId == CORE_INTERFACE_ID || super.supportsInterface(interfaceId);
    }

    // solhint-disable-next-line no-empty-blocks
    function _authorizeUpgrade(address) internal override onlyRole(DEFAULT_ADMIN_ROLE) {}

    function _figures(Agent storage agent, Standing memory standing) private view returns (uint8, AutonomyLevel) {
        if (!Timeline.isQuiet(standing, Store.root().removals)) return Conduct.figures(agent);
        standing.updatedAt = uint40(block.timestamp);
        return (Scoring.scoreOf(standing), standing.level);
    }

    /// @dev Makes up for an upgrade that did not call `startVersion`.
    function _beginWrite(bool isAllowedInPause) private {
        _admit(isAllowedInPause);
        startVersion();
    }

    /// @dev Actions and attestations begin with this alone, which saves them reading a slot.
    function _admit(bool isAllowedInPause) private {
        if (Store.root().paused && !isAllowedInPause) revert EnforcedPause();
        Hooks.noteWrite();
    }

    function _setState(string calldata agentDid, AgentState state, bool asGuardian) private {
        _beginWrite(asGuardian || state == AgentState.Decommissioned);
        Conduct.setState(agentDid, state, asGuardian);
    }

    // Each call into a linked library carries its own encoder, so calls that are made twice go through one of these.

    function _register(
        string calldata agentDid,
        string calldata operatorDid,
        string[] calldata capabilities,
        address controller,
        bool activate,
        address[] memory signers
    ) private {
        Names.register(agentDid, operatorDid, capabilities, controller, activate, signers);
    }

    function _promote(string calldata agentDid, AutonomyLevel level, address actor, bool isReporter) private {
        Conduct.promote(agentDid, level, actor, isReporter);
    }

    function _setDelegation(string calldata agentDid, Party party, bool valid) private {
        _beginWrite(!valid);
        Conduct.setDelegation(agentDid, party, valid);
    }

    function _report(string calldata agentDid, Cause cause, int8 delta, string calldata reason) private {
        bool isPenalty = cause != Cause.Reporter || delta < 0;
        bool isMark =
            isPenalty &&
                Store.agent(keccak256(bytes(agentDid))).standing.state == AgentState.Decommissioned &&
                hasRole(GUARDIAN_ROLE, msg.sender);
        if (!isMark) _checkRole(REPORTER_ROLE);
        _beginWrite(isPenalty);
        Conduct.report(agentDid, cause, delta, reason, isMark);
    }

    function _attest(AttestationRequest calldata request, address actor, uint256 nonce) private {
        _admit(true);
        Attestations.attest(
            request.agentDid,
            request.validatorDid,
            request.score,
            request.expiresAt,
            request.evidenceHash,
            actor,
            nonce
        );
    }

    function _revoke(string calldata agentDid, string calldata validatorDid, address actor, uint256 nonce) private {
        _beginWrite(true);
        Attestations.revoke(agentDid, validatorDid, actor, nonce);
    }
}
